namespace Mpi.UnitTests;

/// <summary>Examples of the rules about valuations, holdings and liabilities.</summary>
internal static class SourceExamples
{
    private const string Value = "Market Value";
    private const string Reference = "Investment Manager Reference";

    public static readonly RuleExample[] Errors =
    [
        Next("unsound-valuation", 2, Value, "cannot be negative", bad => [new("2025-01-31", bad ? -1010 : 1010)]),
        Next("conflicting-rows", 3, Value, "line 2", bad =>
            [new("2025-01-31", 1010), new("2025-01-31", bad ? 1011 : null, 5)]
        ),
        Next("unvalued-flow", 2, Value, "100.00", bad =>
            [new("2025-01-10", null, bad ? 100 : 99.99), new("2025-01-31", 1110)]
        ),
        Next("total-loss", 2, Value, "negative Cash Flow", bad => [new("2025-01-31", 0, bad ? null : -1010)]),
        Next("flow-missing", 3, Value, "funded it", bad =>
            [new("2025-01-31", 0, -1010), new("2025-02-28", 500, bad ? null : 500)]
        ),
        Next("no-single-return", 2, Value, "outside the plausible range", bad => [new("2025-01-31", bad ? 2e9 : 1e9)]),
        new("currency-changed", 2, Value, "was in GBP", (platform, bad) =>
            platform
                .GivenValuations([
                    .. TestValuations.TrackRecord(),
                    .. TestValuations.TrackRecord("P2").Select(day => day with { Currency = "USD" }),
                ])
                .SendValuations(new TestValuation("2025-01-31", 1010) { Currency = bad ? "USD" : "GBP" })
        )
        {
            Source = Source.Valuations,
        },
        new("short-track-record", 2, "Mandate", "It has 35", (platform, bad) =>
            platform.SendValuations(TestValuations.TrackRecord(months: bad ? 35 : 36))
        )
        {
            Source = Source.Valuations,
        },
        Held("unsound-holding", 3, "Weight", "line 2", bad =>
            ["2024-12-31,A,50%", $"2024-12-31,{(bad ? "a" : "B")},40%"]
        ),
        Held("unmatched-instruments", 3, "Instrument", "Z", bad =>
            ["2024-12-31,A,49%", $"2024-12-31,Z,{(bad ? 1.01 : 1)}%", "2024-12-31,Cash,50%"]
        ),
        new("currency-mismatch", 38, Value, "marked as $", (platform, bad) =>
            platform.Send(
                TestValuations
                    .Csv(TestValuations.TrackRecord())
                    .Replace("2024-12-31,GBP,1000", $"2024-12-31,GBP,{(bad ? "$" : "£")}1000")
            )
        ),
        new("looks-like-prices", 2, "Returns", "prices or values", (platform, bad) =>
            platform.Send(
                TrackRecord().Select((row, index) => row with { ReturnText = $"{100 + index}{(bad ? "" : "%")}" })
            )
        ),
        Quoted("no-exchange-rate", 3, "Instrument", "GBPUSD", ["A,99%", "C,1%"], bad =>
            $"Date,A,C XNYS USD,{(bad ? "GBPEUR" : "GBPUSD")}\n2024-12-31,100,100,1.25\n"
        ),
        new("unsound-benchmark", 2, "Hedge Ratio", "100%", (platform, bad) =>
            platform.Send(
                $"{Reference},Value Date,Liability Return,Cash Return,Hedge Ratio\nP1,2024-12-31,1%,0.1%,{(bad ? 101 : 100)}%\n"
            )
        )
        {
            Source = Source.Liabilities,
        },
    ];

    public static readonly RuleExample[] Warnings =
    [
        Next("repeated-row", 3, null, "counted once", bad =>
            [new("2025-01-10", 1005, 5), new("2025-01-10", 1005, bad ? 5 : 6)]
        ),
        Next("equal-amounts", 3, null, "added together", bad =>
            [new("2025-01-10", null, 5), new("2025-01-10", null, bad ? 5 : 6)]
        ),
        Next("flow-before-valuation", 2, Value, "P2 has a flow", bad =>
            [new("2025-01-10", bad ? null : 500, 500, Reference: "P2"), new("2025-01-31", 505, Reference: "P2")]
        ),
        Next("fees-as-debits", 3, "Fees", "debits", bad =>
            [new("2025-01-31", 1010, Fees: 2), new("2025-02-28", 1000, Fees: bad ? -2.01 : -2)]
        ),
        Next("accrued-fees-missing", 3, "Accrued Fees", "read as nothing owed", bad =>
            [new("2025-01-31", 1010) { AccruedFees = 1 }, new("2025-02-28", 1000, Fees: bad ? null : 1)]
        ),
        new("schedule-not-applied", 2, null, "bundled fees", (platform, bad) =>
            platform
                .Register("Acme")
                .Given(new PolicyDeclared("Growth", ReturnPolicy.Standard with { Fees = [new FeeTier(0.01)] }))
                .GivenValuations(TestValuations.TrackRecord())
                .SendValuations(new TestValuation("2025-01-31", 1010) { Bundled = bad ? 1 : 0 })
        )
        {
            Source = Source.Valuations,
        },
        new("may-be-prices", 2, "Returns", "unit prices", (platform, bad) =>
            platform.Send(
                TrackRecord()
                    .Select((row, index) => row with { ReturnText = index == 9 && !bad ? "-1" : $"1.{index:00}" })
            )
        ),
        new("running-total", 2, "Returns", "running total", (platform, bad) =>
            platform.Send(
                TrackRecord().Select((row, index) => row with { ReturnText = $"{index * (bad ? 0.09 : 0.08):0.00}%" })
            )
        ),
        Quoted("price-jump", null, null, "2-for-1 split", ["A,100%"], bad =>
            $"Date,A\n2024-12-31,100\n2025-01-02,{(bad ? 51 : 60)}\n"
        ),
        new("written-off", null, null, "A is written off", (platform, bad) =>
            platform
                .On("2025-01-02")
                .GivenReferenceFile(ReferenceKind.Prices, "Date,A,B\n2024-12-31,100,100\n2025-01-02,0,100\n", "A")
                .SendHoldings($"2024-12-31,{(bad ? "A" : "B")},100%")
        )
        {
            Source = Source.Holdings,
        },
        Quoted("no-monthly-return", null, null, "2025-01", ["A,100%"], bad =>
            $"Date,A\n2024-12-31,100\n2025-01-{(bad ? 29 : 31)},101\n2025-02-28,102\n"
        ),
        Next("extreme-return", 2, Value, "20.1%", bad => [new("2025-01-31", bad ? 1201 : 1200)]),
        Next("skipped-month", 2, "Value Date", "2025-01", bad => [new(bad ? "2025-02-28" : "2025-01-31", 1010)]),
        Next("incomplete-quarter", null, "Value Date", "2025-03", bad =>
            TestValuations.TrackRecord(to: bad ? "2025-02" : "2025-03", months: 3)
        ),
        Next("correction", 2, Value, "1,001.00", bad => [new("2024-12-31", bad ? 1001 : 1000)]),
        Next("estimated-value", 2, "Estimated", "Send the final value", bad =>
            [new("2025-01-31", 1010) { Estimated = bad ? "yes" : "no" }]
        ),
        new("vanished-portfolio", null, Reference, "of P2 stop", (platform, bad) =>
            platform
                .GivenValuations([.. TestValuations.TrackRecord(), .. TestValuations.TrackRecord("P2")])
                .SendValuations([
                    .. TestValuations.TrackRecord(to: "2025-02", months: 1),
                    .. TestValuations.TrackRecord("P2", bad ? "2025-01" : "2025-02", 1),
                ])
        )
        {
            Source = Source.Valuations,
        },
        Held("repeated-row", 3, null, "counted once", bad =>
            [$"2024-12-31,A,{(bad ? 100 : 50)}%", $"2024-12-31,A,{(bad ? 100 : 50)}%"]
        ),
        Held("weights-total", 2, "Weight", "98.9%", bad => [$"2024-12-31,A,{(bad ? 98.9 : 99)}%"]),
        Held("rescaled-away", 3, "Instrument", "2%", bad => ["2024-12-31,A,98%", $"2024-12-31,{(bad ? "Z" : "B")},2%"]),
        new("price-in-doubt", null, null, "A has no price", (platform, bad) =>
            platform
                .On("2025-01-02")
                .GivenFlatPrices()
                .GivenReferenceFile(ReferenceKind.Prices, "Date,B\n2025-01-02,100\n")
                .SendHoldings($"2024-12-31,{(bad ? "A" : "B")},100%")
        )
        {
            Source = Source.Holdings,
        },
        new("not-trade-ready", 2, "Trade Date", "5 days", (platform, bad) =>
            platform
                .On("2025-01-02")
                .GivenFlatPrices()
                .GivenHoldings("2024-12-31,A,100%")
                .On(bad ? "2025-02-06" : "2025-02-05")
                .SendHoldings("2025-01-31,B,100%")
        )
        {
            Source = Source.Holdings,
        },
    ];

    public static readonly RuleExample[] Notes =
    [
        Next("part-month", 2, "Value Date", "8%", bad => [new(bad ? "2025-01-20" : "2025-01-31", 0, -1080)]),
        Next("blank-first-value", 3, Value, "31 December 2024", bad =>
            [
                new("2025-01-31", 1010),
                new("2024-12-31", bad ? null : 500, Reference: "P2"),
                new("2025-01-31", 505, Reference: "P2"),
            ]
        ),
        new("final-value", 2, Value, "estimate of 1,010.00", (platform, bad) =>
            platform
                .GivenValuations([
                    .. TestValuations.TrackRecord(),
                    new("2025-01-31", 1010) { Estimated = bad ? "yes" : "no" },
                ])
                .SendValuations(new TestValuation("2025-01-31", 1012))
        )
        {
            Source = Source.Valuations,
        },
        new("other-source", null, "Mandate", "(GBP) is valuations", (platform, bad) =>
            platform
                .GivenValuations(TestValuations.TrackRecord())
                .Send(TrackRecord("P2", mandate: bad ? "Growth" : "Income"))
        ),
        new("assumed-unit", 2, "Returns", "read as fractions", (platform, bad) =>
            platform.Register("Acme", unit: bad ? null : ReturnUnit.Fraction).Send(TrackRecord())
        ),
        Next("amounts-in-pence", 2, "Currency", "divided by 100", bad =>
            [new("2025-01-31", bad ? 101000 : 1010) { Currency = bad ? "GBp" : "gbp" }]
        ),
        Next("early-month-close", 2, "Value Date", "30 January", bad => [new(bad ? "2025-01-30" : "2025-01-31", 1010)]),
        new("early-valuation", 3, "Value Date", "of 8 January", (platform, bad) =>
            platform
                .Register("Acme")
                .Given(new PolicyDeclared("Growth", new ReturnPolicy(ReturnMethod.Daily, FlowTiming.Start)))
                .GivenValuations(TestValuations.TrackRecord())
                .SendValuations(
                    new(bad ? "2025-01-08" : "2025-01-09", 1000),
                    new("2025-01-10", null, 10),
                    new("2025-01-31", 1020)
                )
        )
        {
            Source = Source.Valuations,
        },
        Held("lots-added", 3, "Weight", "separate lots", bad =>
            ["2024-12-31,A,60%", $"2024-12-31,{(bad ? "A" : "B")},40%"]
        ),
        Held("weights-rescaled", 2, "Weight", "99.9%", bad => [$"2024-12-31,A,{(bad ? 99.9 : 100)}%"]),
        Quoted("early-month-close", null, null, "2025-01", ["A,100%"], bad =>
            $"Date,A\n2024-12-31,100\n2025-01-{(bad ? 30 : 31)},101\n"
        ),
        Quoted("currency-converted", null, null, "converted at each day's GBPUSD rate", ["A,100%"], bad =>
            $"Date,A XNYS {(bad ? "USD" : "GBP")},GBPUSD\n2024-12-31,100,1.25\n"
        ),
        Held("short-position", 3, "Weight", "B is a short position", bad =>
            ["2024-12-31,A,100%", $"2024-12-31,B,{(bad ? -1 : 0)}%"]
        ),
    ];

    private static RuleExample Next(
        string rule,
        int? line,
        string? column,
        string says,
        Func<bool, List<TestValuation>> days
    ) =>
        new(rule, line, column, says, (platform, bad) =>
            platform.GivenValuations(TestValuations.TrackRecord()).SendValuations(days(bad))
        )
        {
            Source = Source.Valuations,
        };

    /// <summary>Holdings at the end of 2024, which stay the same while the prices differ.</summary>
    private static RuleExample Quoted(
        string rule,
        int? line,
        string? column,
        string says,
        string[] positions,
        Func<bool, string> prices
    ) =>
        new(rule, line, column, says, (platform, bad) =>
            platform
                .On("2025-01-02")
                .GivenReferenceFile(ReferenceKind.Prices, prices(bad))
                .SendHoldings([.. positions.Select(position => $"2024-12-31,{position}")])
        )
        {
            Source = Source.Holdings,
        };

    private static RuleExample Held(string rule, int? line, string? column, string says, Func<bool, string[]> rows) =>
        new(rule, line, column, says, (platform, bad) =>
            platform.On("2025-01-02").GivenFlatPrices().SendHoldings(rows(bad))
        )
        {
            Source = Source.Holdings,
        };
}
