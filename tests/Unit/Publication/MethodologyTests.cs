using System.Text.Json;
using System.Text.Json.Nodes;
using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class MethodologyTests
{
    private readonly TestPlatform platform = TestPlatform.Published();

    [Fact]
    public void A_version_applies_from_its_quarter_and_does_not_change_earlier_releases()
    {
        platform.Adopt("2025Q1", new Methodology { MinimumManagers = 4 });
        Assert.Empty(platform.Drafts);

        platform.SendFromAll(QuarterOf("2025Q1")).Approve();

        Assert.Equal(M("2024-12").LastDay, platform.Index().Months[^1].Month);
        Assert.Equal([1, 2], platform.Archive.Releases.Select(release => release.MethodologyVersion));
        Assert.True(platform.Verify().Passed);
    }

    [Fact]
    public void A_version_from_a_published_quarter_is_a_restatement_and_the_old_release_still_replays()
    {
        platform.Adopt("2024Q4", new Methodology { MinimumManagers = 4 });

        Assert.Equal("2024Q4-v2", $"{platform.Approve().Id}");
        Assert.Equal(M("2024-09").LastDay, platform.Index().Months[^1].Month);
        Assert.True(platform.Verify().Passed);
    }

    [Fact]
    public void New_risk_bands_apply_to_a_new_managers_mandates_and_do_not_move_existing_ones()
    {
        platform.Adopt("2025Q1", new Methodology { LowVolatilityUnder = 0.03 });

        platform.SendFromAll(QuarterOf("2025Q1")).Given(TrackRecord(to: "2025-03"), "Damson");

        Assert.Equal(RiskCategory.LOW, platform.Mandate().CategoryIn(Q("2025Q1")));
        Assert.Equal(RiskCategory.MEDIUM, platform.Mandate(manager: "Damson").CategoryIn(Q("2025Q1")));
    }

    [Fact]
    public void The_risk_window_and_the_volatility_divisor_come_from_the_methodology_version()
    {
        platform.Adopt("2025Q1", new Methodology { RiskWindowMonths = 12, SampleDeviation = true });

        platform.Given(QuarterOf("2025Q1"));

        Assert.Equal(0.01 * Math.Sqrt(12.0 * 12 / 11), platform.Mandate().Risk.Latest!.Volatility, 1e-10);
    }

    [Fact]
    public void The_extreme_return_limit_comes_from_the_methodology_version()
    {
        platform.Adopt("2025Q1", new Methodology { ExtremeReturn = 0.01 });

        Assert.Equal(3, platform.Send(QuarterOf("2025Q1")).SingleFinding("extreme-return").Line);
    }

    [Fact]
    public void Of_two_versions_in_effect_the_one_adopted_later_governs()
    {
        platform.Adopt("2025Q3", new Methodology());
        platform.Adopt("2025Q2", new Methodology());

        Assert.Equal(
            [1, 3, 3],
            Q("2025Q1").Through(Q("2025Q3")).Select(platform.Pipeline.Journal.Methodology.VersionIn)
        );
    }

    [Fact]
    public void The_docs_give_every_value_with_its_default()
    {
        var page = File.ReadAllText(TemporaryFolder.Shipped("docs/methodology.md"));

        Assert.All(JsonNode.Parse(Json.Write(new Methodology()))!.AsObject(), value =>
            Assert.Contains(
                $"| `{JsonNamingPolicy.KebabCaseLower.ConvertName(value.Key)}` | {value.Value!.ToJsonString()} |",
                page
            )
        );
    }
}
