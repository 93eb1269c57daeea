namespace Mpi.Performance;

/// <summary>The calendar periods by which a model pays its fee and rebalances.</summary>
internal static class CalendarPeriods
{
    public const double DaysInYear = 365;

    /// <summary>
    /// Whether a fee or rebalancing period ends on a price date. A period ends on its last price date. When there is no
    /// later price, the day must close the period's last month.
    /// </summary>
    public static bool EndsOn(this Frequency frequency, DateOnly day, DateOnly? nextPrice)
    {
        if (frequency == Frequency.Daily)
            return true;

        var periodEnd = frequency.LastDay(day);
        if (nextPrice is not null)
            return nextPrice > periodEnd;

        return Month.Of(day) == Month.Of(periodEnd) && BusinessDays.Standard.ClosesMonth(day);
    }

    /// <summary>The last calendar day of the period that contains the given day.</summary>
    public static DateOnly LastDay(this Frequency frequency, DateOnly day) =>
        frequency == Frequency.Daily ? day : PeriodContaining(frequency, day).Last;

    /// <summary>
    /// The fraction of a year for which a fee accrues between two days. For a daily fee it is calendar days over 365.
    /// Otherwise each whole period is an equal share of a year, and part of a period counts pro rata.
    /// </summary>
    public static double Years(this Frequency frequency, DateOnly after, DateOnly through)
    {
        if (frequency == Frequency.Daily)
            return Math.Max(0, through.DayNumber - after.DayNumber) / DaysInYear;

        var years = 0.0;
        while (after < through)
        {
            var (first, last, periodsPerYear) = PeriodContaining(frequency, after.AddDays(1));
            double days = Math.Min(last.DayNumber, through.DayNumber) - after.DayNumber;
            years += days / (last.DayNumber - first.DayNumber + 1) / periodsPerYear;
            after = last;
        }

        return years;
    }

    private static (DateOnly First, DateOnly Last, int PeriodsPerYear) PeriodContaining(
        Frequency frequency,
        DateOnly day
    )
    {
        var months = frequency switch
        {
            Frequency.Monthly => 1,
            Frequency.Quarterly => 3,
            _ => 12,
        };
        var first = new Month(Month.Of(day).Ordinal / months * months);
        return ((first - 1).LastDay.AddDays(1), (first + months - 1).LastDay, 12 / months);
    }
}
