using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class StatsTests : IDisposable
{
    private const double Tolerance = 1e-12;

    private readonly Workspace folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_series_has_its_return_and_risk_and_with_a_benchmark_its_tracking()
    {
        var run = await Stats(Series(month => month % 2 == 0 ? "0.03,0" : "-0.01,0"), "--benchmark", "index");

        Assert.Equal(24, (int)run.Json["months"]!);
        Then(run, "cumulative_return", Math.Pow(1.03 * 0.99, 12) - 1);
        Then(run, "annualised_return", Math.Pow(1.03 * 0.99, 6) - 1);
        Then(run, "volatility", 0.02 * Math.Sqrt(12));
        Then(run, "max_drawdown", 0.01);
        Then(run, "tracking_error", 0.02 * Math.Sqrt(12));
        Then(run, "information_ratio", 0.01 * 12 / (0.02 * Math.Sqrt(12)));
    }

    [Fact]
    public async Task A_sample_divides_by_one_less() =>
        Then(
            await Stats(Series(month => month % 2 == 0 ? "3%," : "(1%),"), "--sample"),
            "volatility",
            0.02 * Math.Sqrt(12.0 * 24 / 23)
        );

    [Theory]
    [InlineData("2023-11-30", 11)]
    [InlineData("2023-12-30", 11)]
    [InlineData("31/12/2023", 12)]
    [InlineData("2023-12", 12)]
    public async Task The_series_runs_up_to_a_date_and_under_a_year_is_not_annualised(string to, int months)
    {
        var run = await Stats(Series(_ => "0.01,"), "--to", to);

        Then(run, "cumulative_return", Math.Pow(1.01, months) - 1);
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
        Then(run, "tracking_error", 0);
    }

    [Fact]
    public async Task No_figure_spans_a_missing_month()
    {
        var run = await Stats(Series(month => month == 5 ? "," : "0.01,"));

        Assert.Null(run.Json["cumulative_return"]);
        Assert.Contains("2023-06", $"{run.Json["absent_because"]}");
    }

    [Fact]
    public async Task An_inferred_unit_is_said_and_one_in_doubt_is_asked_for()
    {
        Assert.Contains("read as percentages", (await Stats(Series(month => month == 0 ? "-1," : "1,"))).Error);
        Assert.Contains("--unit", (await Stats(Series(_ => "0.1,"))).Error);
        Then(await Stats(Series(_ => "0.1,"), "--unit", "percent"), "annualised_return", Math.Pow(1.001, 12) - 1);
    }

    [Theory]
    [InlineData("2025-01-31,-100%,", "line 26, Fund")]
    [InlineData("2025-01-31,1e300,", "line 26, Fund")]
    [InlineData("2025-01-31,-,", "line 26, Fund")]
    [InlineData("2024-12-30,0.01,", "also at line 25")]
    [InlineData(",0.01,", "line 26, Date")]
    public async Task A_faulty_row_is_refused_at_its_line(string row, string says)
    {
        var run = await Stats($"{Series(_ => "0.01,")}{row}\n");

        Assert.Equal(1, run.Status);
        Assert.Contains(says, run.Error);
    }

    /// <summary>The 24 months of 2023 and 2024, each with the cells of Fund and Index.</summary>
    private static string Series(Func<int, string> cells) =>
        "Date,Fund,Index\n"
        + string.Concat(
            Enumerable.Range(0, 24).Select(month => $"{(M("2023-01") + month).LastDay:O},{cells(month)}\n")
        );

    private static void Then(Run run, string figure, double expected) =>
        Assert.Equal(expected, (double)run.Json[figure]!, Tolerance);

    private Task<Run> Stats(string text, params string[] options) =>
        Run.Mpi(["stats", folder.Write("series.csv", text), "--column", "Fund", "--format", "json", .. options]);
}
