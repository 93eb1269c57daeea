using Mpi.Calculations;

namespace Mpi.Cli;

internal static class StatsCommand
{
    public static Command Create()
    {
        var path = Syntax.Argument<string>("FILE", "A date column, and a column of monthly returns for each series.");
        var column = Syntax.Option<string>("--column", "The series.", required: true);
        var benchmark = Syntax.Option<string?>("--benchmark", "A series to compare it with, over the months that they share.");
        var to = Syntax.Option<string?>("--to", "The last date or month to take in.");
        var sample = Syntax.Option<bool>("--sample", "Divides deviations by n - 1 instead of n.");
        var unit = Syntax.Option<ReturnUnit?>("--unit", "What bare numbers mean, where their size leaves it in doubt.");
        return new Command("stats", "Gives a series' return and risk, with no server.")
        {
            path, column, benchmark, to, sample, unit, LocalFile.Password,
        }.Does(call =>
        {
            var (name, other) = (call.Get(column), call.Get(benchmark));
            var all = SeriesFile.Read(
                call.Get(path), other is null ? [name] : [name, other], LastDay(call.Get(to)), call.Get(unit),
                call.Get(LocalFile.Password), call.Say);
            if (all[name] is not { First: { } first, Last: { } last } series)
                throw new RefusedException($"{name} has no return{(call.Get(to) is { } end ? $" up to {end}" : "")}.");

            var returns = series.Window(last, last - first + 1);
            return call.Show(Sheet.Record(
            [
                ("from", first), ("to", last), ("months", series.Count),
                ("cumulative_return", Figure(window => Statistics.Cumulative(window))),
                ("annualised_return", Figure(Statistics.Annualised)),
                ("volatility", Figure(window => Statistics.Volatility(window, call.Get(sample)))),
                ("max_drawdown", Figure(window => Statistics.MaxDrawdown(window))),
                ("absent_because", WhyAbsent(name, series, last, last - first + 1)),
                .. other is null ? [] : Relative((name, series), (other, all[other]), call.Get(sample)),
            ]));

            Rate? Figure(Func<double[], double?> statistic) => returns is null ? null : Rate.Of(statistic(returns));
        });
    }

    private static (string, object?)[] Relative(
        (string Name, ReturnSeries Series) own, (string Name, ReturnSeries Series) other, bool sample)
    {
        var (first, last) = (new[] { own.Series.First, other.Series.First }.Max(), new[] { own.Series.Last, other.Series.Last }.Min());
        var months = other.Series.Count == 0 ? 0 : Math.Max(0, last!.Value - first!.Value + 1);
        var (returns, benchmark) = (own.Series.Window(last!.Value, months), other.Series.Window(last.Value, months));
        var whole = returns is not null && benchmark is not null;
        return
        [
            ("benchmark_months", months),
            ("tracking_error", whole ? Rate.Of(Statistics.TrackingError(returns!, benchmark!, sample)) : null),
            ("information_ratio", whole ? Statistics.InformationRatio(returns!, benchmark!, sample) : null),
            ("benchmark_absent_because",
                WhyAbsent(returns is null ? own.Name : other.Name, returns is null ? own.Series : other.Series, last.Value, months)),
        ];
    }

    private static string? WhyAbsent(string name, ReturnSeries series, Month last, int months) =>
        series.LatestGap(last, months) is { } gap ? $"{name} has no return for {gap}, and no figure spans a missing month."
        : months < 12 ? "Nothing under 12 months is annualised."
        : null;

    private static DateOnly LastDay(string? text) =>
        text is null ? DateOnly.MaxValue
        : DateOnly.TryParseExact(text, ["yyyy-MM-dd", "dd/MM/yyyy"], out var day) ? day
        : Month.Read(text)?.LastDay ?? throw new UsageException("Give --to as a date such as 2025-06-30, or a month such as 2025-06.");
}
