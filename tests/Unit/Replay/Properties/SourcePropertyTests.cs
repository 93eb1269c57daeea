using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Properties that hold for any file of valuations or holdings.</summary>
public sealed class SourcePropertyTests
{
    private static readonly double?[] EdgeCaseAmounts = [null, null, 0, 0, 1e-300, 0.01, 100, 1000, 1000, 1e15];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 5)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Neither_row_order_nor_splitting_a_file_changes_a_figure(int seed)
    {
        var random = new Random(seed);
        TestValuation[] days =
        [
            .. Enumerable
                .Range(1, 4)
                .SelectMany(n => RandomSourceScenario.Valuations(random, $"P{n}", M("2021-10"), M("2024-12"))),
        ];
        var whole = Figures(new TestPlatform().GivenValuations(days));

        random.Shuffle(days);
        var parts = days.ToLookup(day => day.Reference == "P1" && string.CompareOrdinal(day.Date, "2024-11") < 0);

        Assert.Equal(whole, Figures(new TestPlatform().GivenValuations(days)));
        Assert.Equal(whole, Figures(new TestPlatform().GivenValuations(parts[true]).GivenValuations(parts[false])));

        static string Figures(TestPlatform platform) =>
            Json.Hash(new { platform.Mandate().Returns.Months, Composites = platform.Reports().Composites });
    }

    // An exception in a service would stop the journal from being processed for every manager.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_valuations_make_a_service_throw(int seed)
    {
        var random = new Random(seed);
        var accepted = 0;
        var policy = new ReturnPolicy(
            (ReturnMethod)(seed % 3),
            (FlowTiming)(seed % 2),
            new(seed > 3 ? 1e9 : 0.1, Days: seed),
            [new(0.01)]
        );
        var platform = new TestPlatform()
            .GivenValuations(TestValuations.TrackRecord())
            .Given(new PolicyDeclared("Growth", policy))
            .Given(
                new CompositesDefined([
                    .. Enum.GetValues<Weighting>()
                        .Select(method => new CompositeDefinition($"{method}", Currency.GBP) { Weighting = method }),
                ])
            );
        platform.Decide(
            new PolicyDeclared("Aggregate", policy with { Method = ReturnMethod.Irr, Flows = FlowTiming.Start })
        );
        for (var file = 0; file < 60; file++)
        {
            var days = Enumerable
                .Range(0, random.Next(1, 4))
                .Select(_ => new TestValuation(
                    $"{(M("2024-11") + random.Next(4)).LastDay.AddDays(Pick(random, 0, 0, 0, 1, -1, -15)):O}",
                    Pick(random, EdgeCaseAmounts),
                    Pick(random, EdgeCaseAmounts) * Pick(random, 1, -1, 0),
                    Pick(random, EdgeCaseAmounts) * Pick(random, 1, -1, 0, 0, 0),
                    Pick(random, "P1", "p2", "P2", "P3", "")
                ));
            accepted += platform.SendValuations([.. days]).Outcome == Outcome.Accepted ? 1 : 0;
        }

        Assert.InRange(accepted, 5, 55);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_holdings_or_prices_make_a_service_throw(int seed)
    {
        var random = new Random(seed);
        var accepted = 0;
        var platform = new TestPlatform()
            .On("2025-01-02")
            .GivenReferenceFile(ReferenceKind.Prices, "Date,A,B\n2024-06-28,1,\n2024-12-31,1,1\n");
        for (var file = 0; file < 60; file++)
        {
            var today = new DateOnly(2025, 1, 2).AddDays(file * 9);
            var dates = Enumerable
                .Range(0, 2)
                .Select(_ => today.AddDays(-Pick(random, -1, 0, 0, 3, 6, 30, 200, 400)))
                .ToArray();
            var rows = Enumerable
                .Range(0, random.Next(1, 4))
                .Select(_ =>
                    $"{Pick(random, dates):O},{Pick(random, "A", "a", "B", "B", "Cash", "Z")},{Pick(random, -1, 0, 1e-320, 1, 1, 1, 50, 1e6)},"
                    + $"{Pick(random, "", "0", "10%")},{Pick(random, "", "", "", "annually", "daily")},{Pick(random, "", "", "daily")},1%"
                );
            platform
                .On($"{today:O}")
                .GivenReferenceFile(
                    ReferenceKind.Prices,
                    $"Date,{Pick(random, "A", "B", "Cash")}\n{dates[0]:O},{Pick(random, 2e-9, 1, 69, 71, 9e11)}\n"
                );
            var sent = platform.Send(TestHoldings.Csv(",Fee,Fee Frequency,Rebalance,Fund Expense", [.. rows]));
            accepted += sent.Outcome == Outcome.Accepted ? 1 : 0;
        }

        Assert.InRange(accepted, 5, 55);
    }

    [Fact]
    public void Returns_that_overflow_when_linked_do_not_make_a_service_throw()
    {
        // Each month the portfolios grow half a millionfold, and pay the gain out.
        var days =
            from n in Enumerable.Range(1, 6)
            from day in TestValuations.TrackRecord($"P{n}", months: 72)
            select day with
            {
                Value = 1,
                Flow = -5e5 - n,
            };

        new TestPlatform()
            .GivenValuations(days)
            .Decide(new ObjectiveSet(Growth, new Objective(ObjectiveType.TargetReturn, 0.01) { Years = 6 }));
    }

    [Fact]
    public void A_composite_whose_members_all_opened_the_year_empty_has_a_dispersion()
    {
        var days = Enumerable
            .Range(1, 6)
            .SelectMany(n =>
                TestValuations
                    .TrackRecord($"P{n}")
                    .Select(day => day.Date == "2021-12-31" ? day with { Value = 0 } : day)
                    .Append(new("2022-01-01", null, 1000, null, $"P{n}"))
            );
        var platform = new TestPlatform()
            .Register("Acme")
            .Given(new PolicyDeclared("Growth", ReturnPolicy.Standard with { Flows = FlowTiming.Start }))
            .Given(new CompositesDefined([new("Growth", Currency.GBP) { Weighting = Weighting.Equal }]))
            .GivenValuations(days);

        Assert.Equal(
            0,
            platform.Blobs.Load(platform.Reports().Composites!).Composites[0].Years[0].Dispersion!.AssetWeighted,
            12
        );
    }

    [Fact]
    public void Prices_that_overflow_when_compounded_do_not_make_a_service_throw()
    {
        var prices = Enumerable
            .Range(0, 400)
            .Select(day => $"{new DateOnly(2024, 1, 1).AddDays(day):O},{(day % 2 == 0 ? "1,69" : "69,1")}");

        new TestPlatform()
            .On("2024-01-02")
            .GivenReferenceFile(ReferenceKind.Prices, TestValuations.Lines("Date,A,B", prices))
            .GivenFile(TestHoldings.Csv(",Rebalance", "2024-01-01,A,50%,daily", "2024-01-01,B,50%,"));
    }

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
