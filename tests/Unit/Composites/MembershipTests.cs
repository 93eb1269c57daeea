using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>Tests which portfolios belong to a composite in each month.</summary>
public sealed class MembershipTests
{
    private static readonly CompositeDefinition All = new("All", Currency.GBP);
    private static readonly Profile Second = new("P2");

    private static readonly Dictionary<string, RuleCase> RuleCases = new()
    {
        ["objective"] = new(
            Definition: All with
            {
                Objective = "Income",
            },
            Admitted: Second with
            {
                Objective = "income",
            },
            Refused: Second with
            {
                Objective = "Growth",
            }
        ),
        ["style"] = new(All with { Style = "Value" }, Admitted: Second with { Style = "Value" }, Refused: Second),
        ["manager"] = new(
            Definition: All with
            {
                PortfolioManager = "Jo",
            },
            Admitted: Second with
            {
                PortfolioManager = "Jo",
            },
            Refused: Second with
            {
                PortfolioManager = "Al",
            }
        ),
        ["model"] = new(
            Definition: All with
            {
                Model = "M1",
            },
            Admitted: Second with
            {
                Model = "M1",
            },
            Refused: Second with
            {
                Model = "M2",
            }
        ),
        ["discretion"] = new(All, Admitted: Second, Refused: Second with { Discretionary = false }),
        ["fee-paying"] = new(All, Admitted: Second, Refused: Second with { FeePaying = false }),
        ["no fee"] = new(
            Definition: All with
            {
                AdmitsNonFeePaying = true,
            },
            Admitted: Second with
            {
                FeePaying = false,
            },
            Refused: Second with
            {
                Discretionary = false,
            }
        ),
        ["actual"] = new(All, Admitted: Second, Refused: Second with { Simulated = true }),
        ["simulated"] = new(All with { Simulated = true }, Admitted: Second with { Simulated = true }, Refused: Second),
        ["carve-out"] = new(
            Definition: All,
            Admitted: Second with
            {
                CarveOut = true,
                OwnCash = true,
            },
            Refused: Second with
            {
                CarveOut = true,
            }
        ),
        ["target"] = new(
            Definition: All with
            {
                TargetReturn = new(0.01, 0.02),
            },
            Admitted: Second with
            {
                TargetReturn = 0.02,
            },
            Refused: Second with
            {
                TargetReturn = 0.01,
            }
        ),
        ["unconstrained"] = new(
            Definition: All with
            {
                HedgeConstrained = false,
            },
            Admitted: Second,
            Refused: Second with
            {
                HedgeLimit = 0.6,
            }
        ),
        ["constrained"] = new(
            Definition: All with
            {
                HedgeConstrained = true,
            },
            Admitted: Second with
            {
                HedgeLimit = 0.6,
            },
            Refused: Second
        ),
        ["hedge band"] = new(
            Definition: All with
            {
                HedgeLimit = new(0.4, 0.6),
            },
            Admitted: Second with
            {
                HedgeLimit = 0.6,
            },
            Refused: Second with
            {
                HedgeLimit = 0.61,
            }
        ),
    };

    public static TheoryData<string> Names => [.. RuleCases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_rule_admits_one_profile_and_not_another(string rule)
    {
        var (definition, admitted, refused) = RuleCases[rule];

        Assert.Contains("P2", Members(ManagerWith(definition).Given(new PortfoliosProfiled([admitted])), "2024-12"));
        Assert.DoesNotContain(
            "P2",
            Members(ManagerWith(definition).Given(new PortfoliosProfiled([refused])), "2024-12")
        );
    }

    [Fact]
    public void A_portfolio_enters_in_its_first_full_month_and_leaves_after_its_last()
    {
        var platform = ManagerWith(All)
            .GivenValuations([
                new("2024-08-15", 500, 500, Reference: "P3"),
                .. TestValuations.MonthEnds("P3", "2024-08", 505, 510, 515),
                new("2024-11-15", 0, -520, Reference: "P3"),
            ]);

        Assert.Equal(
            [false, true, true, false],
            Enumerable.Range(0, 4).Select(month => Members(platform, $"{M("2024-08") + month}").Contains("P3"))
        );
    }

    [Fact]
    public void The_minimum_size_is_measured_at_each_months_start()
    {
        var platform = ManagerWith(All with { MinimumSize = 1010 });

        Assert.Equal((0, 2), (Members(platform, "2024-11").Length, Members(platform, "2024-12").Length));
    }

    [Theory]
    [InlineData(250, "It had a significant flow, of 25% or more.")]
    [InlineData(249, null)]
    public void A_significant_flow_takes_a_portfolio_out_for_its_month_and_the_breakdown_says_so(
        double flow,
        string? reason
    )
    {
        var platform = ManagerWith(All with { SignificantFlow = 0.25 })
            .GivenValuations(new TestValuation("2024-11-12", 750, -flow, null, "P2"));

        Assert.Equal(reason, Lines(platform, "2024-11").Single(line => line.Reference == "P2").LeftOutBecause);
        Assert.Equal(["P1", "P2"], Members(platform, "2024-12"));
    }

    [Fact]
    public void History_stays_when_a_portfolio_moves_and_an_undated_move_is_refused()
    {
        var platform = ManagerWith(All with { Style = "Value" })
            .Given(new PortfoliosProfiled([Second with { Style = "Value" }]));
        Assert.Equal(["P1"], Results(platform).Unassigned);

        Assert.Contains("From", Refusal(platform, new PortfoliosProfiled([Second with { Style = "Growth" }])));
        platform.Decide(
            new PortfoliosProfiled([Second with { Style = "Value" }, new("P2", M("2024-12")) { Style = "Growth" }])
        );

        Assert.Equal((1, 0), (Members(platform, "2024-11").Length, Members(platform, "2024-12").Length));
        Assert.Equal(["P1", "P2"], Results(platform).Unassigned);
    }

    [Fact]
    public void A_rule_changes_only_from_a_future_month()
    {
        var (platform, larger) = (ManagerWith(All), All with { MinimumSize = 5000 });

        Assert.Contains("never retroactive", Refusal(platform, new CompositesDefined([larger])));
        Assert.Contains(
            "never retroactive",
            Refusal(platform, new CompositesDefined([larger with { From = M("2025-01") }]))
        );
        platform
            .Given(new CompositesDefined([All, larger with { From = M("2025-02") }]))
            .On("2025-03-03")
            .GivenValuations(TestValuations.TrackRecord(to: "2025-02", months: 2));

        Assert.Equal((1, 0), (Members(platform, "2025-01").Length, Members(platform, "2025-02").Length));
    }

    [Fact]
    public void Simulated_history_is_never_linked_with_actual()
    {
        var platform = ManagerWith(All).Given(new PortfoliosProfiled([Second with { Simulated = true }]));

        Assert.Contains("own references", Refusal(platform, new PortfoliosProfiled([new("P2", M("2025-06"))])));
        Assert.Contains(
            "new composite",
            Refusal(platform, new CompositesDefined([All with { From = M("2025-06"), Simulated = true }]))
        );
    }

    [Fact]
    public void Firm_assets_include_non_discretionary_portfolios_and_exclude_models_and_carve_outs()
    {
        var platform = ManagerWith(All)
            .GivenValuations([.. TestValuations.TrackRecord("P3"), .. TestValuations.TrackRecord("P4")])
            .Given(
                new PortfoliosProfiled([
                    Second with
                    {
                        Discretionary = false,
                    },
                    new("P3") { Simulated = true },
                    new("P4") { CarveOut = true, OwnCash = true },
                ])
            );

        Assert.Equal(2000, Results(platform).Composites[0].Years[^1].FirmAssets);
    }

    // GIPS 32.A.3 puts its Scheme 1, with a target of exactly 1.5%, in bands that start above 1.5%.
    [Theory]
    [InlineData("1.49%", 60e6, 50e6)]
    [InlineData("1.5%", 40e6, 30e6)]
    public async Task Each_scheme_in_the_GIPS_example_counts_once_in_the_firms_assets(
        string above,
        double composite,
        double within
    )
    {
        var run = await OfflineCommand.RunAsJsonAsync(
            "composite",
            TestValuations.Csv(
                new[] { 20e6, 30e6, 10e6 }.SelectMany(
                    (value, index) => TestValuations.MonthEnds($"S{index + 1}", "2020-11", value, value)
                )
            ),
            "--definitions",
            $"Composite,Currency,Within,Target Above,Target Up To\nOne,GBP,,{above},2.5%\nTwo,GBP,One,,2%\n",
            "--profiles",
            "Investment Manager Reference,Target Return\nS1,1.5%\nS2,1.75%\nS3,2.25%\n",
            "--table",
            "years"
        );

        run.AssertColumn("assets", composite, within);
        run.AssertColumn("firm_assets", 60e6, 60e6);
    }

    /// <summary>A manager with two valued portfolios, P1 and P2, and one composite.</summary>
    private static TestPlatform ManagerWith(CompositeDefinition composite) =>
        new TestPlatform()
            .On("2025-01-06")
            .GivenValuations([.. TestValuations.TrackRecord(), .. TestValuations.TrackRecord("P2")])
            .Given(new CompositesDefined([composite]));

    private static CompositeResults Results(TestPlatform platform) =>
        platform.Blobs.Load(platform.Reports().Composites!);

    private static IEnumerable<MemberMonth> Lines(TestPlatform platform, string month) =>
        platform.Blobs.Load(Results(platform).Composites.Single().Members).Where(line => line.Month == M(month));

    private static string[] Members(TestPlatform platform, string month) =>
        [.. Lines(platform, month).Where(line => line.LeftOutBecause is null).Select(line => line.Reference)];

    private static string Refusal(TestPlatform platform, JournalPayload input) =>
        Assert.Throws<RefusedException>(() => platform.Decide(input)).Message;

    /// <summary>A composite definition, with one profile that it admits and one that it refuses.</summary>
    private sealed record RuleCase(CompositeDefinition Definition, Profile Admitted, Profile Refused);
}
