namespace Mpi.UnitTests;

/// <summary>
/// Uses a synthetic market crash: five mandates of 40 portfolios fall by 6% to 30%, and each portfolio's fall is within
/// a tenth of its mandate's.
/// </summary>
public sealed class CrashTests
{
    private const string March = "2020-03";

    private static readonly List<Row> Crash =
    [
        .. from risk in Enumerable.Range(1, 5)
        from portfolio in Enumerable.Range(0, 40)
        from row in TrackRecord($"P{risk}-{portfolio}", swing: 0.005 * risk, mandate: $"Risk {risk}")
            .In(March, Math.Round(-0.06 * risk * (0.9 + (portfolio * 0.005)), 6))
        select row,
    ];

    [Fact]
    public void A_crash_gives_one_warning_and_not_one_for_each_portfolio()
    {
        var finding = Assert.Single(new TestPlatform().Send(Crash).Report.Findings, finding =>
            finding.Severity != Severity.Note
        );

        Assert.Equal("extreme-return", finding.Rule);
        Assert.Contains("80 portfolios", finding.Message);
    }

    [Fact]
    public void A_wrong_return_in_a_crash_still_stands_out()
    {
        var sent = new TestPlatform().Send(
            Crash.In(March, row => row.Reference == "P5-7" ? row with { Return = -row.Return } : row)
        );

        Assert.Contains("P5-7", sent.SingleFinding("far-from-peers").Message);
    }

    [Fact]
    public void A_crash_is_not_reported_again_when_the_whole_history_is_resent() =>
        Assert.Empty(new TestPlatform().Given(Crash).Send(Crash.AsEnumerable().Reverse()).Rules);
}
