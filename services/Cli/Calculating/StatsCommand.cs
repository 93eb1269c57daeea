using Mpi.FileWriting;
using Mpi.Performance;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary><c>mpi stats</c>: the return and risk statistics of one series of monthly returns.</summary>
/// <remarks>The formulas are in docs/methodology.md, "Statistics".</remarks>
internal static class StatsCommand
{
    private const double MaxMonthlyRiskFreeReturn = 0.019;

    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>(
        "FILE",
        "A table with a date column and one column of monthly returns for each series."
    );
    private static readonly Option<string> SeriesName = CommandSyntax.Option<string>(
        "--column",
        "The column that holds the series to analyse.",
        required: true
    );
    private static readonly Option<string?> Benchmark = CommandSyntax.Option<string?>(
        "--benchmark",
        "The column that holds the benchmark. The comparison covers the months that both series have."
    );
    private static readonly Option<string?> To = CommandSyntax.Option<string?>(
        "--to",
        "The last date or month to include."
    );
    private static readonly Option<bool> Sample = CommandSyntax.Option<bool>(
        "--sample",
        "Uses the sample standard deviation (n - 1) instead of the population one (n)."
    );
    private static readonly Option<string?> RiskFree = CommandSyntax.Option<string?>(
        "--risk-free",
        "The risk-free return for the Sharpe and Sortino ratios: "
            + "a column, or an annual rate such as 2%. The default is 0%."
    );
    private static readonly Option<ResultTable> TableOption = CommandSyntax.Option<ResultTable>(
        "--table",
        "The table to show. The default is summary. JSON output always contains all three."
    );

    private enum ResultTable
    {
        Summary,
        Years,
        Drawdowns,
    }

    public static Command Create() =>
        new Command("stats", "Calculates return and risk statistics for a series of monthly returns. Needs no server.")
        {
            InputFile,
            SeriesName,
            Benchmark,
            To,
            Sample,
            RiskFree,
            TableOption,
            ReadingOptions.Unit,
            ReadingOptions.Levels,
            ReadingOptions.DateOrder,
            LocalFile.PasswordOption,
        }.WithAction(Run);

    private static int Run(CommandContext context)
    {
        var path = context.Get(InputFile);
        var name = context.Get(SeriesName);
        var benchmarkName = context.Get(Benchmark);
        var riskFreeName = RiskFreeColumn(context);
        var sample = context.Get(Sample);

        string[] columns = [.. new[] { name, benchmarkName, riskFreeName }.OfType<string>()];
        var seriesByName = context.ReadReturns(path, columns, optional: [], ParseLastDay(context.Get(To)));
        if (seriesByName[name] is not { First: { } first, Last: { } last } series)
            throw new RefusedException($"{name} has no return{(context.Get(To) is { } end ? $" up to {end}" : "")}.");

        // The returns are null if a month is missing, because no statistic spans a gap.
        var months = last - first + 1;
        var returns = series.Window(last, months) is { HasValue: true } window ? window.Value : null;
        var riskFree = riskFreeName is null
            ? ConstantMonthlyReturns(context.GetRate(RiskFree) ?? 0, months)
            : RiskFreeReturns(context, path, seriesByName[riskFreeName], last, months);
        var excess = riskFree.HasValue ? returns?.Zip(riskFree.Value, (own, cash) => own - cash).ToArray() : null;
        var benchmark = benchmarkName is null ? null : seriesByName[benchmarkName];
        context.Report(path, CoverageFindings(series, benchmark, riskFree.AbsentBecause));

        var summary = Sheet.Record([
            ("from", first),
            ("to", last),
            ("months", series.Count),
            ("cumulative_return", RateOf(values => Statistics.Cumulative(values))),
            ("annualised_return", RateOf(Statistics.Annualised)),
            ("volatility", RateOf(values => Statistics.Volatility(values, sample))),
            ("max_drawdown", RateOf(values => Statistics.MaxDrawdown(values))),
            ("sharpe_ratio", excess is null ? null : Statistics.SharpeRatio(excess, sample)),
            ("sortino_ratio", excess is null ? null : Statistics.Sortino(excess)),
            ("risk_free", context.Get(RiskFree) ?? "0%"),
            ("absent_because", WhyAbsent(name, series, last, months)),
            .. benchmark is null ? [] : BenchmarkFields(name, series, benchmarkName!, benchmark, sample),
        ]);
        return Show(context, summary, CalendarYears(series), Drawdowns(returns ?? [], first));

        Rate? RateOf(Func<double[], double?> statistic) => returns is null ? null : Rate.Of(statistic(returns));
    }

    private static int Show(CommandContext context, Sheet summary, Sheet years, Sheet drawdowns)
    {
        var json = summary.ToJson();
        json["calendar_years"] = years.ToJson();
        json["drawdowns"] = drawdowns.ToJson();
        var sheet = context.Get(TableOption) switch
        {
            ResultTable.Years => years,
            ResultTable.Drawdowns => drawdowns,
            _ => summary,
        };
        return context.ShowWithFindings(sheet, json);
    }

    /// <summary>The column that <c>--risk-free</c> names, or null if the option is absent or is a rate.</summary>
    private static string? RiskFreeColumn(CommandContext context) =>
        context.Get(RiskFree) is { } text && !double.TryParse(text.TrimEnd('%'), out _) ? text : null;

    /// <summary>Each month earns (1 + rate)^(1/12) − 1 (docs/methodology.md, "Statistics").</summary>
    private static double[] ConstantMonthlyReturns(double annualRate, int months) =>
        [.. Enumerable.Repeat(Math.Pow(1 + annualRate, 1.0 / 12) - 1, months)];

    /// <summary>
    /// Takes the risk-free returns from a series. Cash returns are too small for their unit to be detected, so an
    /// implausibly high median is treated as a misread unit: an error, or a warning if <c>--unit</c> was given.
    /// </summary>
    private static Calculated<double[]> RiskFreeReturns(
        CommandContext context,
        string path,
        ReturnSeries cash,
        Month last,
        int months
    )
    {
        var median =
            cash.Count == 0 ? 0 : Statistics.Median(cash.Months.Select(month => Math.Abs(month.Return)).ToArray());
        if (median > MaxMonthlyRiskFreeReturn)
        {
            var severity = context.Get(ReadingOptions.Unit) is null ? Severity.Error : Severity.Warning;
            var message =
                $"As read, {cash.Name} earns {median:0.##%} in a typical month, which is too high for a risk-free rate. "
                + "Give its monthly returns, not an annual rate, "
                + "and say with --unit whether they are fractions or percentages.";
            context.ReportAndThrowOnErrors(
                path,
                [new Finding(severity, "unit-in-doubt", message) { Column = cash.Name }]
            );
        }

        return cash.Window(last, months);
    }

    /// <summary>Explains which figures are absent, or cover fewer months than the series has.</summary>
    private static IEnumerable<Finding> CoverageFindings(
        ReturnSeries series,
        ReturnSeries? benchmark,
        string? noRatiosBecause
    )
    {
        const string Rule = "no-figure";
        foreach (var candidate in new[] { series, benchmark }.OfType<ReturnSeries>().Distinct())
        {
            var gaps = candidate.Gaps().Where(month => month >= series.First && month <= series.Last).ToList();
            if (gaps.Count > 0)
                yield return new(
                    Severity.Warning,
                    Rule,
                    $"{candidate.Name} has no return for {MonthRanges.Describe(gaps)}, and no figure spans a missing month."
                );
        }

        if (benchmark is not null && !(benchmark.First <= series.First && benchmark.Last >= series.Last))
            yield return new(
                Severity.Note,
                "shorter-benchmark",
                $"{benchmark.Name} covers fewer months, so the comparison uses those that both have."
            );
        if (noRatiosBecause is not null)
            yield return new(Severity.Warning, Rule, $"There are no Sharpe and Sortino ratios. {noRatiosBecause}");
    }

    /// <summary>
    /// One row for each calendar year. A partial first or last year shows the return of the months that it has. A year
    /// with a missing month shows no return.
    /// </summary>
    private static Sheet CalendarYears(ReturnSeries series) =>
        Sheet.Of(
            from month in series.Months
            group month.Month by month.Month.Year into year
            let first = year.Key == series.First!.Value.Year ? year.First() : new Month(year.Key, 1)
            let last = year.Key == series.Last!.Value.Year ? year.Last() : new Month(year.Key, 12)
            select (Year: year.Key, Months: year.Count(), Figures: PeriodFigures.Of(series, "", first, last)),
            ("year", year => year.Year),
            ("months", year => year.Months),
            ("return", year => Rate.Of(year.Figures.Cumulative)),
            ("absent_because", year => year.Figures.AbsentBecause)
        );

    private static Sheet Drawdowns(double[] returns, Month first) =>
        Sheet.Of(
            Drawdown.All(returns, first),
            ("depth", drawdown => new Rate(drawdown.Depth)),
            ("peak", drawdown => drawdown.Peak),
            ("trough", drawdown => drawdown.Trough),
            ("recovered", drawdown => drawdown.Recovered),
            ("months_to_trough", drawdown => drawdown.Trough - drawdown.Peak),
            ("months_to_recover", drawdown => drawdown.Recovered - drawdown.Trough)
        );

    /// <summary>Compares the series with its benchmark over the months in which they overlap.</summary>
    private static (string, object?)[] BenchmarkFields(
        string name,
        ReturnSeries series,
        string benchmarkName,
        ReturnSeries benchmark,
        bool sample
    )
    {
        var first = new[] { series.First, benchmark.First }.Max()!.Value;
        var last = new[] { series.Last, benchmark.Last }.Min()!.Value;
        var months = benchmark.Count == 0 ? 0 : Math.Max(0, last - first + 1);
        var returns = series.Window(last, months);
        var benchmarkReturns = benchmark.Window(last, months);
        var complete = returns.HasValue && benchmarkReturns.HasValue;
        var absentBecause = returns.HasValue
            ? WhyAbsent(benchmarkName, benchmark, last, months)
            : WhyAbsent(name, series, last, months);
        return
        [
            ("benchmark_months", months),
            (
                "tracking_error",
                complete ? Rate.Of(Statistics.TrackingError(returns.Value, benchmarkReturns.Value, sample)) : null
            ),
            (
                "information_ratio",
                complete ? Statistics.InformationRatio(returns.Value, benchmarkReturns.Value, sample) : null
            ),
            ("benchmark_absent_because", absentBecause),
        ];
    }

    private static string? WhyAbsent(string name, ReturnSeries series, Month last, int months)
    {
        if (series.LatestGap(last, months) is { } gap)
            return $"{name} has no return for {gap}, and no figure spans a missing month.";

        return months < 12 ? "Periods shorter than 12 months are not annualised." : null;
    }

    private static DateOnly ParseLastDay(string? text)
    {
        if (text is null)
            return DateOnly.MaxValue;
        if (DateOnly.TryParseExact(text, ["yyyy-MM-dd", "dd/MM/yyyy"], out var day))
            return day;

        return Month.Read(text)?.LastDay
            ?? throw new UsageException("Give --to as a date such as 2025-06-30, or a month such as 2025-06.");
    }
}
