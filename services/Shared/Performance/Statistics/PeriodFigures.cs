namespace Mpi.Performance;

/// <summary>The return and risk of a monthly series over one period (docs/methodology.md, "Statistics").</summary>
/// <remarks>
/// <see cref="InformationRatio"/> is meaningful only for a series of returns relative to a benchmark.
/// </remarks>
internal sealed record PeriodFigures(string Period, Month From, Month To)
{
    private static readonly int[] StandardYears = [1, 3, 5, 7];

    public double? Cumulative { get; private init; }
    public double? Annualised { get; private init; }
    public double? Deviation { get; private init; }
    public double? InformationRatio { get; private init; }
    public double? MaxDrawdown { get; private init; }
    public string? AbsentBecause { get; private init; }

    /// <summary>The figures for 1, 3, 5 and 7 years, where the history is long enough, and since inception.</summary>
    public static IEnumerable<PeriodFigures> Standard(ReturnSeries series, Month inception, Month to) =>
        StandardYears
            .Where(years => to - inception + 1 >= 12 * years)
            .Select(years => Of(series, $"{years}y", to - ((12 * years) - 1), to))
            .Append(Of(series, "inception", inception, to));

    public static PeriodFigures Of(ReturnSeries series, string period, Month from, Month to)
    {
        var window = series.Window(to, to - from + 1);
        if (!window.HasValue)
            return new PeriodFigures(period, from, to) { AbsentBecause = window.AbsentBecause };

        var returns = window.Value;
        return new PeriodFigures(period, from, to)
        {
            Cumulative = Statistics.Cumulative(returns),
            Annualised = Statistics.Annualised(returns),
            Deviation = Statistics.Volatility(returns),
            InformationRatio = Statistics.SharpeRatio(returns),
            MaxDrawdown = Statistics.MaxDrawdown(returns),
        };
    }
}
