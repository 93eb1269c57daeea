using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;

namespace Mpi.Cli;

internal static class StatsCommand
{
    private const double LargestCashReturn = 0.019;

    private enum Part
    {
        Summary,
        Years,
        Drawdowns,
    }

    public static Command Create()
    {
        var path = CommandSyntax.Argument<string>(
            "FILE",
            "A date column, and a column of monthly returns for each series."
        );
        var column = CommandSyntax.Option<string>("--column", "The series.", required: true);
        var benchmark = CommandSyntax.Option<string?>(
            "--benchmark",
            "A series to compare it with, over the months that they share."
        );
        var to = CommandSyntax.Option<string?>("--to", "The last date or month to take in.");
        var sample = CommandSyntax.Option<bool>("--sample", "Divides deviations by n - 1 instead of n.");
        var riskFree = CommandSyntax.Option<string?>(
            "--risk-free",
            "A series, or an annual rate such as 2%, for the ratios. The default is 0%."
        );
        var table = CommandSyntax.Option<Part>("--table", "What a table or CSV shows. JSON holds all three.");
        return new Command("stats", "Gives a series' return and risk, with no server.")
        {
            path,
            column,
            benchmark,
            to,
            sample,
            riskFree,
            table,
            ReadingOptions.Unit,
            ReadingOptions.Levels,
            ReadingOptions.DateOrder,
            LocalFile.Password,
        }.Does(call =>
        {
            var (name, other) = (call.Get(column), call.Get(benchmark));
            var cash = call.Get(riskFree) is { } text && !double.TryParse(text.TrimEnd('%'), out _) ? text : null;
            var all = call.ReadReturns(
                call.Get(path),
                [.. new[] { name, other, cash }.OfType<string>()],
                [],
                LastDay(call.Get(to))
            );
            if (all[name] is not { First: { } first, Last: { } last } series)
                throw new RefusedException($"{name} has no return{(call.Get(to) is { } end ? $" up to {end}" : "")}.");

            var months = last - first + 1;
            var returns = series.Window(last, months) is { HasValue: true } whole ? whole.Value : null;
            var safe = cash is null
                ? Enumerable.Repeat(Math.Pow(1 + (call.Rate(riskFree) ?? 0), 1.0 / 12) - 1, months).ToArray()
                : RiskFreeReturns(call, call.Get(path), all[cash], last, months);
            var excess = safe.HasValue ? returns?.Zip(safe.Value, (own, free) => own - free).ToArray() : null;
            call.Report(call.Get(path), Omissions(series, other is null ? null : all[other], safe.AbsentBecause));

            var summary = Sheet.Record([
                ("from", first),
                ("to", last),
                ("months", series.Count),
                ("cumulative_return", Figure(window => Statistics.Cumulative(window))),
                ("annualised_return", Figure(Statistics.Annualised)),
                ("volatility", Figure(window => Statistics.Volatility(window, call.Get(sample)))),
                ("max_drawdown", Figure(window => Statistics.MaxDrawdown(window))),
                ("sharpe_ratio", excess is null ? null : Statistics.SharpeRatio(excess, call.Get(sample))),
                ("sortino_ratio", excess is null ? null : Statistics.Sortino(excess)),
                ("risk_free", call.Get(riskFree) ?? "0%"),
                ("absent_because", WhyAbsent(name, series, last, last - first + 1)),
                .. other is null ? [] : Relative((name, series), (other, all[other]), call.Get(sample)),
            ]);
            var (years, drawdowns) = (Years(series), Drawdowns(returns ?? [], first));
            var json = summary.ToJson();
            (json["calendar_years"], json["drawdowns"]) = (years.ToJson(), drawdowns.ToJson());
            return call.ShowWithFindings(
                call.Get(table) switch
                {
                    Part.Years => years,
                    Part.Drawdowns => drawdowns,
                    _ => summary,
                },
                json
            );

            Rate? Figure(Func<double[], double?> statistic) => returns is null ? null : Rate.Of(statistic(returns));
        });
    }

    /// <summary>Cash is too small to show its own unit, so a rate that no currency has paid is taken for a misreading.</summary>
    private static Calculated<double[]> RiskFreeReturns(
        CommandContext call,
        string path,
        ReturnSeries cash,
        Month last,
        int months
    )
    {
        var typical =
            cash.Count == 0 ? 0 : Statistics.Median(cash.Months.Select(month => Math.Abs(month.Return)).ToArray());
        if (typical > LargestCashReturn)
        {
            var severity = call.Get(ReadingOptions.Unit) is null ? Severity.Error : Severity.Warning;
            var message =
                $"As read, {cash.Name} earns {typical:0.##%} in a typical month, which is no risk-free rate. Give its monthly "
                + "returns, not an annual rate, and say with --unit whether they are fractions or percentages.";
            call.Accept(path, [new Finding(severity, "unit-in-doubt", message) { Column = cash.Name }]);
        }

        return cash.Window(last, months);
    }

    /// <summary>The figures that are absent, or that cover fewer months than the series has.</summary>
    private static IEnumerable<Finding> Omissions(ReturnSeries series, ReturnSeries? benchmark, string? noRatiosBecause)
    {
        const string Rule = "no-figure";
        foreach (var one in new[] { series, benchmark }.OfType<ReturnSeries>().Distinct())
        {
            var gaps = one.Gaps().Where(month => month >= series.First && month <= series.Last).ToList();
            if (gaps.Count > 0)
                yield return new(
                    Severity.Warning,
                    Rule,
                    $"{one.Name} has no return for {MonthRanges.Describe(gaps)}, and no figure spans a missing month."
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

    /// <summary>A year that is begun or ended part-way shows the return of its months. One with a gap shows none.</summary>
    private static Sheet Years(ReturnSeries series) =>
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
            ("depth", fall => new Rate(fall.Depth)),
            ("peak", fall => fall.Peak),
            ("trough", fall => fall.Trough),
            ("recovered", fall => fall.Recovered),
            ("months_to_trough", fall => fall.Trough - fall.Peak),
            ("months_to_recover", fall => fall.Recovered - fall.Trough)
        );

    private static (string, object?)[] Relative(
        (string Name, ReturnSeries Series) own,
        (string Name, ReturnSeries Series) other,
        bool sample
    )
    {
        var (first, last) = (
            new[] { own.Series.First, other.Series.First }.Max(),
            new[] { own.Series.Last, other.Series.Last }.Min()
        );
        var months = other.Series.Count == 0 ? 0 : Math.Max(0, last!.Value - first!.Value + 1);
        var (returns, benchmark) = (own.Series.Window(last!.Value, months), other.Series.Window(last.Value, months));
        var whole = returns.HasValue && benchmark.HasValue;
        return
        [
            ("benchmark_months", months),
            (
                "tracking_error",
                whole ? Rate.Of(Statistics.TrackingError(returns.Value, benchmark.Value, sample)) : null
            ),
            ("information_ratio", whole ? Statistics.InformationRatio(returns.Value, benchmark.Value, sample) : null),
            (
                "benchmark_absent_because",
                WhyAbsent(
                    returns.HasValue ? other.Name : own.Name,
                    returns.HasValue ? other.Series : own.Series,
                    last.Value,
                    months
                )
            ),
        ];
    }

    private static string? WhyAbsent(string name, ReturnSeries series, Month last, int months) =>
        series.LatestGap(last, months) is { } gap
            ? $"{name} has no return for {gap}, and no figure spans a missing month."
        : months < 12 ? "Nothing under 12 months is annualised."
        : null;

    private static DateOnly LastDay(string? text) =>
        text is null ? DateOnly.MaxValue
        : DateOnly.TryParseExact(text, ["yyyy-MM-dd", "dd/MM/yyyy"], out var day) ? day
        : Month.Read(text)?.LastDay
            ?? throw new UsageException("Give --to as a date such as 2025-06-30, or a month such as 2025-06.");
}
