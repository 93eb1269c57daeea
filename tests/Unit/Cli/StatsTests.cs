namespace Mpi.UnitTests;

/// <summary><c>mpi stats</c>: its figures, and how it handles gaps, units and invalid rows.</summary>
public sealed class StatsTests : IDisposable
{
    private const double Tolerance = 1e-12;

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Return_risk_and_benchmark_statistics_match_their_formulas()
    {
        var run = await Stats(Series(month => month % 2 == 0 ? "0.03,0" : "-0.01,0"), "--benchmark", "index");

        Assert.Equal(24, (int)run.Json["months"]!);
        AssertFigure(run, "cumulative_return", Math.Pow(1.03 * 0.99, 12) - 1);
        AssertFigure(run, "annualised_return", Math.Pow(1.03 * 0.99, 6) - 1);
        AssertFigure(run, "volatility", 0.02 * Math.Sqrt(12));
        AssertFigure(run, "max_drawdown", 0.01);
        AssertFigure(run, "tracking_error", 0.02 * Math.Sqrt(12));
        AssertFigure(run, "information_ratio", 0.01 * 12 / (0.02 * Math.Sqrt(12)));
    }

    [Fact]
    public async Task Sample_volatility_divides_by_n_minus_one() =>
        AssertFigure(
            await Stats(Series(month => month % 2 == 0 ? "3%," : "(1%),"), "--sample"),
            "volatility",
            0.02 * Math.Sqrt(12.0 * 24 / 23)
        );

    [Theory]
    [InlineData("2023-11-30", 11)]
    [InlineData("2023-12-30", 11)]
    [InlineData("31/12/2023", 12)]
    [InlineData("2023-12", 12)]
    public async Task The_series_ends_at_the_given_date_and_is_not_annualised_if_shorter_than_a_year(
        string to,
        int months
    )
    {
        var run = await Stats(Series(_ => "0.01,"), "--to", to);

        AssertFigure(run, "cumulative_return", Math.Pow(1.01, months) - 1);
        Assert.Equal(months < 12, run.Json["annualised_return"] is null);
    }

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("n/a")]
    public async Task Series_may_start_and_end_apart_and_are_compared_where_they_overlap(string blank)
    {
        var run = await Stats(
            Series(month => $"{(month < 6 ? blank : "0.01")},{(month < 20 ? "0.02" : blank)}"),
            "--benchmark",
            "Index"
        );

        Assert.Equal((18, 14), ((int)run.Json["months"]!, (int)run.Json["benchmark_months"]!));
        AssertFigure(run, "tracking_error", 0);
    }

    [Fact]
    public async Task No_figure_spans_a_missing_month()
    {
        var run = await Stats(Series(month => month == 5 ? "," : "0.01,"));

        Assert.Null(run.Json["cumulative_return"]);
        Assert.Contains("2023-06", $"{run.Json["absent_because"]}");
    }

    [Fact]
    public async Task An_inferred_unit_is_reported_and_an_ambiguous_unit_must_be_given()
    {
        Assert.Contains("read as percentages", (await Stats(Series(month => month == 0 ? "-1," : "1,"))).Error);
        Assert.Contains("--unit", (await Stats(Series(_ => "0.1,"))).Error);
        AssertFigure(
            await Stats(Series(_ => "0.1,"), "--unit", "percent"),
            "annualised_return",
            Math.Pow(1.001, 12) - 1
        );
    }

    [Theory]
    [InlineData("2025-01-31,-100%,", "line 26, Fund")]
    [InlineData("2025-01-31,1e300,", "line 26, Fund")]
    [InlineData("2025-01-31,-,", "line 26, Fund")]
    [InlineData("2024-12-30,0.01,", "also at line 25")]
    [InlineData(",0.01,", "line 26, Date")]
    public async Task A_faulty_row_is_refused_at_its_line(string row, string expectedError)
    {
        var run = await Stats($"{Series(_ => "0.01,")}{row}\n");

        Assert.Equal(1, run.Status);
        Assert.Contains(expectedError, run.Error);
    }

    /// <summary>The 24 months of 2023 and 2024, each with the cells of Fund and Index.</summary>
    private static string Series(Func<int, string> cells) =>
        "Date,Fund,Index\n"
        + string.Concat(
            Enumerable.Range(0, 24).Select(month => $"{(M("2023-01") + month).LastDay:O},{cells(month)}\n")
        );

    private static void AssertFigure(CommandRun run, string figure, double expected) =>
        Assert.Equal(expected, (double)run.Json[figure]!, Tolerance);

    private Task<CommandRun> Stats(string text, params string[] options) =>
        CommandRun.Mpi(["stats", folder.Write("series.csv", text), "--column", "Fund", "--format", "json", .. options]);
}
