namespace Mpi.UnitTests;

/// <summary>
/// A test case for one rule: a file that breaks it, the expected position of the finding, and a nearly identical file
/// that passes.
/// </summary>
/// <param name="ExpectedText">Text that the finding's message must contain.</param>
/// <param name="Send">Sends the file that breaks the rule (true), or the one that passes (false).</param>
internal sealed record RuleExample(
    string Rule,
    int? Line,
    string? Column,
    string ExpectedText,
    Func<TestPlatform, bool, SubmissionResult> Send
)
{
    private const string Reference = "Investment Manager Reference";

    // In Track(), March 2020 is at line 4 and December 2024 at line 61.
    private const string March = "2020-03";

    public static readonly RuleExample[] Errors =
    [
        InCell("missing-value", "Returns", "blank", (row, bad) => row with { ReturnText = bad ? "" : "0" }),
        InCell("unreadable-name", Reference, "200", (row, bad) =>
            row with
            {
                Reference = new string('x', bad ? 201 : 200),
            }
        ),
        InCell("wrong-manager", "Manager", "Birch", (row, bad) => row with { Manager = bad ? "Birch" : " ACME " }),
        InCell("unknown-currency", "Currency", "CHF", (row, bad) => row with { Currency = bad ? "CHF" : "gbp" }),
        InCell("not-month-end", "Value Date", "31/03/2020", (row, bad) =>
            row with
            {
                DateText = bad ? "30/03/2020" : "2020-03-31",
            }
        ),
        InCell("total-loss", "Returns", "-100%", (row, bad) => row with { Return = bad ? -1 : -0.9999 }),
        InCell("impossible-number", "Returns", "too large", (row, bad) =>
            row with
            {
                Return = bad ? 1_000_001 : 1_000_000,
            }
        ),
        InCell("allocation-total", "Total asset allocation", "101.1%", (row, bad) =>
            row with
            {
                Assets = bad ? "40,61.1" : "40,61",
            }
        ),
        new("future-date", 61, "Value Date", "31 December 2024", (platform, bad) =>
            OnDate(platform, 2024, 12, bad ? 30 : 31).Send(TrackRecord())
        ),
        new("unit-in-doubt", 2, "Returns", "fraction or a percentage", (platform, bad) =>
            platform.Send(TrackRecord(swing: bad ? 0.051 : 0.05))
        ),
        new("conflicting-rows", 62, "Returns", "line 4", (platform, bad) =>
            platform.Send([.. TrackRecord(), new Row("P1", M(March), bad ? -0.0081 : -0.008)])
        ),
        new("short-track-record", 2, "Mandate", "It has 35", (platform, bad) =>
            platform.Send(TrackRecord(months: bad ? 35 : 36))
        ),
        new("renamed-mandate", 2, "Mandate", "renamed to Dynamic", (platform, bad) =>
            platform
                .Given(TrackRecord())
                .Given(new MandateRenamed(Growth, "Dynamic"))
                .Send(QuarterOf("2025Q1", mandate: bad ? "Growth" : "Dynamic"))
        ),
    ];

    public static readonly RuleExample[] Warnings =
    [
        InCell("mixed-units", "Returns", "% sign", (row, bad) => row with { ReturnText = bad ? "-0.8%" : "0%" }) with
        {
            Line = 2,
        },
        InCell("extreme-return", "Returns", "-20.01%", (row, bad) => row with { Return = bad ? -0.2001 : -0.2 }),
        new("repeated-row", 62, null, "line 4", (platform, bad) =>
            platform.Send([.. TrackRecord(), new Row(bad ? "p1" : "P2", M(March), -0.008)])
        ),
        new("scale-out-of-line", 122, "Returns", "Cash (GBP)", (platform, bad) =>
            platform.Send([
                .. TrackRecord(),
                .. TrackRecord("P2", mandate: "Income"),
                .. TrackRecord("P3", mandate: "Cash")
                    .Select(row => row with { Return = row.Return / (bad ? 100 : 10) }),
            ])
        ),
        new("far-from-peers", 124, "Returns", "P3", (platform, bad) =>
            platform.Send([.. TrackRecord(), .. TrackRecord("P2"), .. TrackRecord("P3").In(March, bad ? 0.023 : 0.021)])
        ),
        new("identical-returns", 4, "Returns", "stale", (platform, bad) =>
            platform.Send(TrackRecord().In("2020-02", -0.008).In(March, bad ? -0.008 : -0.0081))
        ),
        InSecondFile("copied-quarter", 2, "Returns", "2025-01", bad =>
            Series("P1", "2025-01", 0.012, -0.008, bad ? 0.012 : 0.0121)
        ),
        InSecondFile("skipped-month", 3, "Value Date", "2025-02", bad =>
            QuarterOf("2025Q1").Without(bad ? "2025-02" : "2024-12")
        ),
        InSecondFile("incomplete-quarter", null, "Value Date", "2025-03", bad =>
            TrackRecord(to: bad ? "2025-02" : "2025-03", months: 3)
        ),
        InSecondFile("correction", 2, "Returns", "from 1.2% to 1.3%", bad =>
            [new Row("P1", M("2024-12"), bad ? 0.013 : 0.012)]
        ),
        InSecondFile("mandate-changed", 2, "Mandate", "stays in that mandate", bad =>
            [new Row("P1", M("2024-12"), 0.012, bad ? "Income" : "GROWTH")]
        ),
        new("vanished-portfolio", null, Reference, "P2", (platform, bad) =>
            platform
                .Given([.. TrackRecord(), .. TrackRecord("P2")])
                .Given(new PortfoliosClosed([bad ? "P9" : "p2"], M("2024-12")))
                .Send(QuarterOf("2025Q1"))
        ),
        new("reported-after-closure", 4, Reference, "2025-02", (platform, bad) =>
            platform
                .Given(TrackRecord())
                .Given(new PortfoliosClosed(["P1"], M(bad ? "2025-02" : "2025-03")))
                .Send(QuarterOf("2025Q1"))
        ),
        new("no-final-line-break", 61, null, "cut short", (platform, bad) =>
            platform.Send(Csv(TrackRecord()).TrimEnd() + (bad ? "" : "\r\n"))
        ),
        new("summary-beside-portfolios", 62, Reference, "portfolio rows are used", (platform, bad) =>
            platform.Send([.. TrackRecord(), new Row("", M(bad ? "2020-01" : "2019-12"), 0.01)])
        ),
        new("under-five-years", 2, "Mandate", "59", (platform, bad) =>
            platform.Send(TrackRecord(months: bad ? 59 : 60))
        ),
        new("lost-leading-zeros", 2, Reference, "00123", (platform, bad) =>
            platform.Given(TrackRecord("00123")).Send(QuarterOf("2025Q1", bad ? "123" : "1230"))
        ),
        new("sample-too-small", null, Reference, "which is 2", (platform, bad) =>
            platform
                .Register("Acme", Grade.B)
                .Given(new StrategyDeclared("Core", Currency.GBP, ["Growth"]) { EligiblePortfolios = bad ? 6 : 5 })
                .Send(TrackRecord())
        ),
        new("sample-changed", 7, Reference, "P2", (platform, bad) =>
            platform
                .Register("Acme", bad ? Grade.B : Grade.A)
                .Given(TrackRecord())
                .Send([.. QuarterOf("2025Q1"), .. QuarterOf("2025Q1", "P2")])
        ),
        new("late-file", null, null, "22 April 2025", (platform, bad) =>
            OnDate(platform.Given(TrackRecord()), 2025, 4, bad ? 23 : 22).Send(QuarterOf("2025Q1"))
        ),
        new("unknown-column", 1, null, "Equitys", (platform, bad) =>
            platform.Send(Csv(TrackRecord()).Replace("Equities", bad ? "Equitys" : "EQUITIES"))
        ),
    ];

    public static readonly RuleExample[] Notes =
    [
        InSecondFile("new-portfolio", 7, Reference, "2025Q2", bad =>
            [.. QuarterOf("2025Q1"), .. QuarterOf("2025Q1", bad ? "P2" : "p1")]
        ),
    ];

    /// <summary>Several rules share a code, one for each kind of file.</summary>
    public Source Source { get; init; }

    /// <summary>An example that changes one cell of March 2020 in a manager's first file.</summary>
    private static RuleExample InCell(string rule, string column, string expectedText, Func<Row, bool, Row> change) =>
        new(rule, 4, column, expectedText, (platform, bad) =>
            platform.Send(TrackRecord().In(March, row => change(row, bad)))
        );

    /// <summary>An example in a second file, sent after a valid first one.</summary>
    private static RuleExample InSecondFile(
        string rule,
        int? line,
        string column,
        string expectedText,
        Func<bool, List<Row>> rows
    ) => new(rule, line, column, expectedText, (platform, bad) => platform.Given(TrackRecord()).Send(rows(bad)));

    private static TestPlatform OnDate(TestPlatform platform, int year, int month, int day)
    {
        platform.Today = new DateTimeOffset(year, month, day, 12, 0, 0, TimeSpan.Zero);
        return platform;
    }
}
