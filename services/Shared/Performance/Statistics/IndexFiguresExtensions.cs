namespace Mpi.Performance;

/// <summary>Extension methods that look up an index's published figures and divide a series into periods.</summary>
internal static class IndexFiguresExtensions
{
    /// <summary>The index's published monthly returns.</summary>
    public static ReturnSeries Series(this IndexFigures index) =>
        new(index.Months.Select(month => (Month.Of(month.Month), month.Return)));

    /// <summary>The figures for a trailing period such as "3y", or null if the index has none.</summary>
    public static TrailingFigures? TrailingFor(this IndexFigures index, string period) =>
        index.Trailing.FirstOrDefault(figures => figures.Period == period);

    /// <summary>
    /// The return over a trailing period. It is annualised for a year or more, to match the peer percentiles.
    /// </summary>
    public static double? Return(this IndexFigures index, string period) =>
        index.TrailingFor(period) is { } figures ? figures.AnnualisedReturn ?? figures.CumulativeReturn : null;

    public static IndexMonth? In(this IndexFigures index, Month month) =>
        index.Months.FirstOrDefault(row => row.Month == month.LastDay);

    /// <summary>Splits a series into runs of consecutive months, so that no chart or statistic spans a gap.</summary>
    public static List<List<(Month Month, double Return)>> ConsecutiveRuns(this ReturnSeries series) =>
        [
            .. series
                .Months.Index()
                // Consecutive months have the same difference between month and position.
                .GroupBy(month => month.Item.Month - month.Index, month => month.Item)
                .Select(run => run.ToList()),
        ];

    /// <summary>
    /// The figures for a calendar year, limited to the months from the start of the series to <paramref name="last"/>.
    /// They are absent if any of those months is withheld.
    /// </summary>
    public static PeriodFigures CalendarYear(this ReturnSeries series, int year, Month last) =>
        PeriodFigures.Of(
            series,
            $"{year}",
            new[] { new Month(year, 1), series.First!.Value }.Max(),
            new[] { new Month(year, 12), last }.Min()
        );
}
