namespace Mpi.UnitTests;

/// <summary>Tests the ratios, calendar years and drawdowns that <c>mpi stats</c> reports.</summary>
public sealed class RatioTests
{
    private static readonly string AlternatingReturns = TestValuations.Lines(
        "Date,Fund,Cash",
        Enumerable.Range(0, 18).Select(month => $"{(M("2020-07") + month).LastDay:O},{(month % 2 == 0 ? 3 : -1)}%,0.5%")
    );

    [Theory]
    [InlineData("0%", 0.01, 0.01)]
    [InlineData("Cash", 0.005, 0.015)]
    [InlineData("6.16778118644996%", 0.005, 0.015)]
    public async Task Sharpe_and_Sortino_ratios_use_the_return_in_excess_of_cash(
        string riskFree,
        double mean,
        double shortfall
    )
    {
        var stats = (
            await OfflineCommand.RunAsJsonAsync(
                "stats",
                AlternatingReturns,
                "--column",
                "Fund",
                "--risk-free",
                riskFree
            )
        ).Json;

        Assert.Equal(mean / 0.02 * Math.Sqrt(12), stats.Number("sharpe_ratio"), 9);
        Assert.Equal(mean / (shortfall / Math.Sqrt(2)) * Math.Sqrt(12), stats.Number("sortino_ratio"), 9);
    }

    [Fact]
    public async Task A_series_that_never_falls_or_varies_has_no_ratio()
    {
        var stats = (await OfflineCommand.RunAsJsonAsync("stats", AlternatingReturns, "--column", "Cash")).Json;

        Assert.Equal((null, null), (stats["sharpe_ratio"], stats["sortino_ratio"]));
    }

    [Fact]
    public async Task A_calendar_year_shows_the_months_that_it_has()
    {
        var years = (await OfflineCommand.RunAsJsonAsync("stats", AlternatingReturns, "--column", "Fund")).Json[
            "calendar_years"
        ]!.AsArray();

        Assert.Equal([(2020, 6), (2021, 12)], years.Select(year => ((int)year!["year"]!, (int)year["months"]!)));
        Assert.Equal(Math.Pow(1.03 * 0.99, 3) - 1, years[0]!.Number("return"), 12);
    }

    [Fact]
    public async Task The_drawdown_table_gives_each_fall_deepest_first()
    {
        const string Falls =
            "Date,Fund\n2020-01-31,-20%\n2020-02-29,25%\n2020-03-31,-10%\n2020-04-30,-20%\n2020-05-31,5%\n";

        var falls = (await OfflineCommand.RunAsJsonAsync("stats", Falls, "--column", "Fund")).Json[
            "drawdowns"
        ]!.AsArray();

        Assert.Equal(
            ["0.28 2020-02-29 2020-04-30 ", "0.2 2019-12-31 2020-01-31 2020-02-29"],
            falls.Select(fall => $"{fall!.Number("depth"):0.####} {fall!["peak"]} {fall["trough"]} {fall["recovered"]}")
        );
    }
}
