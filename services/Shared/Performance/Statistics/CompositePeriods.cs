namespace Mpi.Performance;

/// <summary>The monthly series that a composite can have.</summary>
internal enum CompositeSeries
{
    Net,
    Gross,
    Benchmark,
    Relative,
    HedgeAdjusted,
}

/// <summary>Calculates a composite's returns and risk over trailing periods.</summary>
internal static class CompositePeriods
{
    /// <summary>
    /// The figures for each series that the composite has. They cover the standard periods or, if
    /// <paramref name="first"/> is given, the single period that starts in that month.
    /// </summary>
    public static IEnumerable<(CompositeSeries Series, PeriodFigures Figures)> Of(
        CompositeReport report,
        Month? first = null,
        Month? last = null
    ) =>
        from name in Enum.GetValues<CompositeSeries>()
        let series = ReturnSeries.Of(report.Months, month => month.Month, month => Value(month, name))
        where series.Count > 0
        let end = last ?? report.Months[^1].Month
        where end >= (first ?? report.Months[0].Month)
        from figures in first is { } start
            ? [PeriodFigures.Of(series, "chosen", start, end)]
            : PeriodFigures.Standard(series, report.Months[0].Month, end)
        select (name, figures);

    private static double? Value(CompositeMonth month, CompositeSeries series) =>
        series switch
        {
            CompositeSeries.Net => month.Net,
            CompositeSeries.Gross => month.Gross,
            CompositeSeries.Benchmark => month.Benchmark,
            CompositeSeries.Relative => month.Relative,
            _ => month.HedgeAdjusted,
        };
}
