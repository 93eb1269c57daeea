namespace Mpi.Performance;

/// <summary>Ways of looking at an index's published months.</summary>
internal static class IndexReading
{
    public static ReturnSeries Series(this IndexFigures index) =>
        new(index.Months.Select(month => (Month.Of(month.Month), month.Return)));

    public static TrailingFigures? Over(this IndexFigures index, string period) =>
        index.Trailing.FirstOrDefault(figures => figures.Period == period);

    /// <summary>Annualised from a year on, as the peers' percentiles are.</summary>
    public static double? Return(this IndexFigures index, string period) =>
        index.Over(period) is { } figures ? figures.AnnualisedReturn ?? figures.CumulativeReturn : null;

    public static IndexMonth? In(this IndexFigures index, Month month) =>
        index.Months.FirstOrDefault(row => row.Month == month.LastDay);

    /// <summary>The unbroken runs of months. Nothing is drawn or measured across a gap.</summary>
    public static List<List<(Month Month, double Return)>> Runs(this ReturnSeries series) =>
        [
            .. series
                .Months.Index()
                .GroupBy(month => month.Item.Month - month.Index, month => month.Item)
                .Select(run => run.ToList()),
        ];

    /// <summary>The part of a year from the index's first month to the release's last. It is absent if a month in it is withheld.</summary>
    public static PeriodFigures CalendarYear(this ReturnSeries series, int year, Month last) =>
        PeriodFigures.Of(
            series,
            $"{year}",
            new[] { new Month(year, 1), series.First!.Value }.Max(),
            new[] { new Month(year, 12), last }.Min()
        );
}
