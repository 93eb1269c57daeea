namespace Mpi.FileReading;

/// <summary>
/// Detects a monthly series that is dated on the first of each month. Data vendors use such a date to label the whole
/// month, so it is read as the month's last day.
/// </summary>
/// <param name="IncompleteMonth">
/// If the series ends with a mid-month row, the first day of that month. The month is incomplete, so that date is not
/// moved.
/// </param>
internal sealed record MonthlyFirsts(DateOnly? IncompleteMonth)
{
    // With fewer dates than this, the pattern could occur by chance.
    private const int MinDates = 3;

    /// <returns>Null unless all dates but the latest are on a first, and most are one month apart.</returns>
    public static MonthlyFirsts? Find(DateSpelling[] spellings, DateConvention convention)
    {
        var dates = DistinctDays(spellings, convention);
        DateOnly? incompleteMonth = null;
        if (dates is [.., { Day: not 1 } latest])
        {
            incompleteMonth = latest.AddDays(1 - latest.Day);
            dates.RemoveAt(dates.Count - 1);
        }

        if (dates.Count < MinDates || dates.Exists(date => date.Day != 1))
            return null;

        var steps = dates.Count - 1;
        var stepsOfOneMonth = Enumerable.Range(0, steps).Count(i => dates[i].AddMonths(1) == dates[i + 1]);
        return 2 * stepsOfOneMonth > steps ? new MonthlyFirsts(incompleteMonth) : null;
    }

    /// <summary>
    /// Chooses between day first and month first when no single date decides it, but only one of the two orders gives a
    /// monthly series.
    /// </summary>
    public static DateConvention ResolveOrder(DateSpelling[] spellings, DateConvention convention)
    {
        if (!convention.IsAssumed && convention.Order != DateOrder.Unknown)
            return convention;

        var dayFirst = convention with { Order = DateOrder.DayFirst, IsAssumed = false };
        var monthFirst = convention with { Order = DateOrder.MonthFirst, IsAssumed = false };
        var dayFirstFits = Find(spellings, dayFirst) is not null;
        var monthFirstFits = Find(spellings, monthFirst) is not null;
        if (dayFirstFits == monthFirstFits)
            return convention;

        var (monthly, other) = dayFirstFits ? (dayFirst, monthFirst) : (monthFirst, dayFirst);
        var mayBeDaily = !convention.AllowsMonthOnly && IsWithinOneMonth(DistinctDays(spellings, other));
        return mayBeDaily ? convention : monthly;
    }

    /// <summary>Moves the first of a complete month to its last day. Any other date is returned unchanged.</summary>
    public DateOnly? ToMonthEnd(DateOnly? date) =>
        date is { Day: 1 } first && first != IncompleteMonth ? first.AddMonths(1).AddDays(-1) : date;

    /// <summary>The readable dates that were written with a day, in ascending order.</summary>
    private static List<DateOnly> DistinctDays(DateSpelling[] spellings, DateConvention convention)
    {
        var withDay = spellings.Where(spelling => spelling.MonthOnly is null);
        return [.. withDay.Select(convention.Read).OfType<DateOnly>().Distinct().Order()];
    }

    private static bool IsWithinOneMonth(List<DateOnly> ascending) =>
        ascending is [var first, .., var last] && (first.Year, first.Month) == (last.Year, last.Month);
}
