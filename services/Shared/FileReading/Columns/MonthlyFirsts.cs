namespace Mpi.FileReading;

/// <summary>A series dated on the first of each month, as data vendors label the months themselves.</summary>
/// <param name="OpenMonth">The first of the month that has a later, last row. That month is not over.</param>
internal sealed record MonthlyFirsts(DateOnly? OpenMonth)
{
    // Fewer firsts than this can fall in consecutive months by chance.
    private const int FewestFirsts = 3;

    /// <returns>Null unless the dates are such a series.</returns>
    public static MonthlyFirsts? Find(DateSpelling[] spellings, DateConvention convention)
    {
        var dates = DistinctDays(spellings, convention);
        DateOnly? openMonth = null;
        if (dates is [.., { Day: not 1 } latest])
        {
            openMonth = latest.AddDays(1 - latest.Day);
            dates.RemoveAt(dates.Count - 1);
        }

        if (dates.Count < FewestFirsts || dates.Exists(date => date.Day != 1))
            return null;

        var steps = dates.Count - 1;
        var stepsOfOneMonth = Enumerable.Range(0, steps).Count(i => dates[i].AddMonths(1) == dates[i + 1]);
        return 2 * stepsOfOneMonth > steps ? new MonthlyFirsts(openMonth) : null;
    }

    /// <summary>Settles an order that no date proves, if only one order gives a row for each month.</summary>
    public static DateConvention SettleOrder(DateSpelling[] spellings, DateConvention convention)
    {
        if (!convention.Assumed && convention.Order != DateOrder.Unknown)
            return convention;

        var dayFirst = convention with { Order = DateOrder.DayFirst, Assumed = false };
        var monthFirst = convention with { Order = DateOrder.MonthFirst, Assumed = false };
        var dayFirstFits = Find(spellings, dayFirst) is not null;
        var monthFirstFits = Find(spellings, monthFirst) is not null;
        if (dayFirstFits == monthFirstFits)
            return convention;

        var (monthly, other) = dayFirstFits ? (dayFirst, monthFirst) : (monthFirst, dayFirst);
        var mayBeDaily = !convention.MonthEnds && IsWithinOneMonth(DistinctDays(spellings, other));
        return mayBeDaily ? convention : monthly;
    }

    /// <summary>The last day of the month that a first names. Any other date stays as written.</summary>
    public DateOnly? Read(DateOnly? date) =>
        date is { Day: 1 } first && first != OpenMonth ? first.AddMonths(1).AddDays(-1) : date;

    /// <summary>The readable dates that were written with a day, in ascending order.</summary>
    private static List<DateOnly> DistinctDays(DateSpelling[] spellings, DateConvention convention)
    {
        var withDay = spellings.Where(spelling => spelling.Month is null);
        return [.. withDay.Select(convention.Read).OfType<DateOnly>().Distinct().Order()];
    }

    private static bool IsWithinOneMonth(List<DateOnly> ascending) =>
        ascending is [var first, .., var last] && (first.Year, first.Month) == (last.Year, last.Month);
}
