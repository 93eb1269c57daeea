namespace Mpi.Performance;

/// <summary>The calendar periods by which a model pays its fee and rebalances.</summary>
internal static class CalendarPeriods
{
    public const double DaysInYear = 365;

    /// <summary>A period ends on its last price date. The last price of all ends it only at a month end.</summary>
    public static bool EndsOn(this Frequency frequency, DateOnly day, DateOnly? nextPrice)
    {
        var last = frequency.LastDay(day);
        return frequency == Frequency.Daily
            || (
                nextPrice is null
                    ? Month.Of(day) == Month.Of(last) && BusinessDays.Standard.ClosesMonth(day)
                    : nextPrice > last
            );
    }

    public static DateOnly LastDay(this Frequency frequency, DateOnly day) =>
        frequency == Frequency.Daily ? day : Around(frequency, day).Last;

    /// <summary>Calendar days over 365 if daily. Otherwise a whole period is an equal share of a year, and a part is pro rata.</summary>
    public static double Years(this Frequency frequency, DateOnly after, DateOnly through)
    {
        if (frequency == Frequency.Daily)
            return Math.Max(0, through.DayNumber - after.DayNumber) / DaysInYear;

        var years = 0.0;
        while (after < through)
        {
            var (first, last, inYear) = Around(frequency, after.AddDays(1));
            double days = Math.Min(last.DayNumber, through.DayNumber) - after.DayNumber;
            years += days / (last.DayNumber - first.DayNumber + 1) / inYear;
            after = last;
        }

        return years;
    }

    private static (DateOnly First, DateOnly Last, int InYear) Around(Frequency frequency, DateOnly day)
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
