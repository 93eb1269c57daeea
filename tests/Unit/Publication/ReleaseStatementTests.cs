using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Tests what is recorded with an approval, and what the public is told about it.</summary>
public sealed class ReleaseStatementTests
{
    [Theory]
    [InlineData(null, 0.5)]
    [InlineData(0.3, 0.3)]
    public void The_statement_gives_the_counts_and_the_largest_share_and_names_nobody(double? cap, double share)
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord()).Given(TrackRecord(), "Damson");
        platform.Given([.. TrackRecord("P2", mandate: "Income"), .. TrackRecord("P3", mandate: "Ethical")]);
        platform.Adopt("2024Q4", new Methodology { ManagerWeightCap = cap });

        var statement = StatementOf(platform, platform.Approve());

        Assert.Equal([new IndexStatement(Currency.GBP, RiskCategory.LOW, 4, 6, share)], statement.Indices);
        Assert.Equal(2, statement.MethodologyVersion);
        Assert.Equal([new JudgementCount("Methodology versions adopted", 1)], statement.Judgements);
        Assert.DoesNotMatch("Acme|Growth|olga|\"abe", System.Text.Encoding.UTF8.GetString(Json.Write(statement)));
    }

    [Fact]
    public void A_judgement_is_counted_once_in_the_first_release_that_uses_it()
    {
        var platform = TestPlatform.Published();
        platform.Decide(new MandateExcluded(Growth, Q("2025Q2")));
        platform.Abandon(platform.Decide(new MandateExcluded(Growth, Q("2025Q1")), "Birch"));

        string[] quarters = ["2025Q1", "2025Q2", "2025Q3"];
        var releases = quarters.Select(quarter => platform.SendFromAll(QuarterOf(quarter)).Approve()).ToList();

        Assert.Equal(
            [new JudgementCount("Journal entries abandoned", 1)],
            StatementOf(platform, releases[0]).Judgements
        );
        Assert.Equal(
            [new JudgementCount("Mandates excluded for a quarter", 1)],
            StatementOf(platform, releases[1]).Judgements
        );
        Assert.Empty(StatementOf(platform, releases[2]).Judgements);
    }

    [Fact]
    public void The_note_the_reason_and_the_open_checks_are_covered_by_the_releases_hash()
    {
        var platform = TestPlatform.Published().Given([new Row("P1", M("2024-12"), 0.12)]);
        var request = platform.ApprovalRequest() with
        {
            Note = "Seen the valuation",
            RestatementReason = "A late price",
        };

        var release = platform.ApplyRelease(platform.TryApprove(request).Value!.Release);

        var statement = StatementOf(platform, release);
        Assert.Equal(("A late price", new CheckCounts(0, 1)), (statement.RestatementReason, statement.Checks));
        Assert.Equal("Seen the valuation", release.ApprovalNote);
        Assert.True(platform.Verify().Passed);
        var altered = platform.Archive with
        {
            Releases = platform.Archive.Releases.SetItem(1, release with { RestatementReason = "None" }),
        };
        Assert.Contains(
            "Release 2024Q4-v2 has been altered.",
            new Verifier(altered, platform.Blobs, _ => { }).Verify().Faults
        );
    }

    [Fact]
    public void A_new_quarter_has_no_public_reason_and_a_note_is_one_line()
    {
        var platform = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1"));
        var request = platform.ApprovalRequest();

        Assert.Contains(
            "is not a restatement",
            platform.TryApprove(request with { RestatementReason = "Why" }).Refusal
        );
        Assert.Contains("one line", platform.TryApprove(request with { Note = "Two\nlines" }).Refusal);
    }

    private static ReleaseStatement StatementOf(TestPlatform platform, Release release)
    {
        var releases = platform.Archive.Releases.Take(release.Sequence).ToList();
        var results = new ResultsAsOf([.. platform.Archive.Journal.Take((int)release.Cut)], releases, platform.Blobs);
        return new ReleaseStatements(
            release,
            releases.ElementAtOrDefault(release.Sequence - 2),
            platform.Blobs
        ).Prepare([.. results.Entries.Select(record => record.Entry)], results.Constituents, results.Methodology);
    }
}
