using System.Collections.Concurrent;
using PublicHoliday;

namespace Mpi.Performance;

/// <summary>Business days in England and Wales.</summary>
/// <param name="overrides">
/// Days that an operator has declared holidays (true) or working days (false). They override the bank holiday calendar.
/// </param>
internal sealed class BusinessDays(IReadOnlyDictionary<DateOnly, bool>? overrides = null)
{
    public static readonly BusinessDays Standard = new();

    // Cached, because the PublicHoliday library recalculates a whole year's holidays on every call.
    private static readonly ConcurrentDictionary<DateOnly, bool> BankHolidays = new();

    public bool IsHoliday(DateOnly day) =>
        overrides is not null && overrides.TryGetValue(day, out var holiday)
            ? holiday
            : BankHolidays.GetOrAdd(day, static day =>
                new UKBankHoliday().IsBankHoliday(day.ToDateTime(TimeOnly.MinValue))
            );

    public bool IsBusinessDay(DateOnly day) => IsWeekday(day) && !IsHoliday(day);

    /// <summary>The last business day before the given day.</summary>
    public DateOnly PreviousBusinessDay(DateOnly day) => Nearest(day.AddDays(-1), -1, IsBusinessDay);

    /// <summary>Whether the day is its month's last day, last weekday or last business day.</summary>
    public bool IsMonthEnd(DateOnly day)
    {
        var last = Month.Of(day).LastDay;
        return day == last || day == Nearest(last, -1, IsWeekday) || day == Nearest(last, -1, IsBusinessDay);
    }

    /// <summary>
    /// Whether a valuation or a price on this day closes its month. One weekday may follow it, which allows for the
    /// holidays of other countries.
    /// </summary>
    public bool ClosesMonth(DateOnly day) =>
        WeekdaysBetween(day, Month.Of(day).LastDay.AddDays(1)) <= 1 || IsMonthEnd(day);

    /// <summary>
    /// Whether the day closes its month although a business day follows it. The calculation then assumes a holiday, and
    /// must say so.
    /// </summary>
    public bool ClosesMonthEarly(DateOnly day) =>
        ClosesMonth(day) && day < PreviousBusinessDay(Month.Of(day).LastDay.AddDays(1));

    /// <summary>
    /// Whether a valuation can be used as the opening value of a later day. One weekday may lie between them.
    /// </summary>
    public bool IsEveOf(DateOnly valued, DateOnly day) =>
        WeekdaysBetween(valued, day) <= 1 || valued >= PreviousBusinessDay(day);

    /// <summary>
    /// A quarter's submission deadline: the methodology's day of the following month, or the next business day if that
    /// is not one.
    /// </summary>
    public Deadline DeadlineFor(Quarter quarter, MethodologySchedule methodology) =>
        new(
            quarter,
            Nearest(quarter.LastMonth.LastDay.AddDays(methodology.In(quarter).DeadlineDay), +1, IsBusinessDay)
        );

    /// <summary>
    /// The latest deadline before <paramref name="today"/>. A file that arrives on the day itself is on time.
    /// </summary>
    public Deadline LastPassedDeadline(DateOnly today, MethodologySchedule methodology)
    {
        var previousQuarter = Month.Of(today).Quarter - 1;
        var latest = DeadlineFor(previousQuarter, methodology);
        return latest.Day < today ? latest : DeadlineFor(previousQuarter - 1, methodology);
    }

    /// <summary>The date in London at an instant. Deadlines and month ends use London time.</summary>
    /// <remarks>
    /// British Summer Time runs from 01:00 UTC on the last Sunday of March to 01:00 UTC on the last Sunday of October.
    /// The rule is coded here so that a replay does not depend on the machine's time zone database.
    /// </remarks>
    public static DateOnly LondonDate(DateTimeOffset instant)
    {
        var utc = instant.UtcDateTime;
        var isSummerTime = utc >= ClocksChange(utc.Year, 3) && utc < ClocksChange(utc.Year, 10);
        return DateOnly.FromDateTime(utc.AddHours(isSummerTime ? 1 : 0));
    }

    private static DateTime ClocksChange(int year, int month) =>
        Nearest(new DateOnly(year, month, 31), -1, day => day.DayOfWeek == DayOfWeek.Sunday)
            .ToDateTime(new TimeOnly(1, 0));

    private static int WeekdaysBetween(DateOnly after, DateOnly before)
    {
        var weekdays = 0;
        for (var day = after.AddDays(1); day < before; day = day.AddDays(1))
            weekdays += IsWeekday(day) ? 1 : 0;
        return weekdays;
    }

    private static bool IsWeekday(DateOnly day) => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    private static DateOnly Nearest(DateOnly day, int step, Func<DateOnly, bool> matches)
    {
        while (!matches(day))
            day = day.AddDays(step);
        return day;
    }
}
