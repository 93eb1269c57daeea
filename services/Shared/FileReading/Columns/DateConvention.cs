namespace Mpi.FileReading;

/// <summary>The order of the fields in an all-numeric date such as 01/02/25.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,

    /// <summary>Day first and month first fit equally well, and give different dates.</summary>
    Unknown,
}

/// <summary>The rules by which all the dates of one column in one part are read.</summary>
/// <param name="IsAssumed">No cell proves the order, so the standard DD/MM/YYYY is assumed.</param>
/// <param name="Uses1904DateSystem">Whether serial numbers count from 1904 instead of 1900.</param>
/// <param name="AllowsMonthOnly">Whether a month without a day is accepted, and read as its last day.</param>
internal sealed record DateConvention(DateOrder Order, bool IsAssumed, bool Uses1904DateSystem, bool AllowsMonthOnly)
{
    // With fewer dates than this, a pattern could occur by chance.
    private const int MinDatesForPattern = 3;

    /// <summary>Whether the user gave the order.</summary>
    public bool IsStated { get; private init; }

    /// <summary>Chooses the order under which the most spellings are valid dates. Day first wins a tie.</summary>
    public static DateConvention Choose(IReadOnlyList<DateSpelling> spellings, bool monthEnds, bool? uses1904DateSystem)
    {
        var dayFirst = spellings.Count(spelling => spelling.DayFirst is not null);
        var monthFirst = spellings.Count(spelling => spelling.MonthFirst is not null);
        var order = monthFirst > dayFirst ? DateOrder.MonthFirst : DateOrder.DayFirst;
        var is1904 = uses1904DateSystem ?? (monthEnds && OnlyFit1904(spellings));
        var convention = new DateConvention(order, IsAssumed: false, is1904, monthEnds);
        if (monthEnds && OnlyFitYearFirst(spellings))
            return convention with { Order = DateOrder.YearFirst };

        // The order is certain if it makes no difference, or if some date is valid in only one order.
        var orderDependent = spellings.Where(spelling => spelling.DayFirst != spelling.MonthFirst).ToList();
        if (
            orderDependent.Count == 0
            || orderDependent.Exists(spelling => spelling.DayFirst is null || spelling.MonthFirst is null)
        )
            return convention;

        // Do not assume day first if there is a sign of month first: American programs leave out leading zeros, and
        // 01/01, 02/01, 03/01 is as likely to be consecutive months as consecutive days.
        var mayBeMonthFirst =
            orderDependent.Exists(spelling => !spelling.IsPadded)
            || (
                orderDependent.Count >= MinDatesForPattern - 1
                && orderDependent.TrueForAll(spelling => spelling.MonthFirst!.Value.Day == 1)
            );
        return mayBeMonthFirst ? convention with { Order = DateOrder.Unknown } : convention with { IsAssumed = true };
    }

    /// <summary>This convention with the order that the user gave, if any.</summary>
    public DateConvention WithStated(DateOrder? order) =>
        order is DateOrder.DayFirst or DateOrder.MonthFirst
            ? this with
            {
                Order = order.Value,
                IsAssumed = false,
                IsStated = true,
            }
            : this;

    public DateOnly? Read(DateSpelling spelling) =>
        spelling switch
        {
            { Unambiguous: { } date } => date,
            { MonthOnly: { } lastDay } => AllowsMonthOnly ? lastDay : null,
            { Serial: { } serial } => DateSpelling.FromSerial(serial, Uses1904DateSystem),
            _ => Order switch
            {
                DateOrder.DayFirst => spelling.DayFirst,
                DateOrder.MonthFirst => spelling.MonthFirst,
                DateOrder.YearFirst => spelling.YearFirst,
                _ => spelling.DayFirst == spelling.MonthFirst ? spelling.DayFirst : null,
            },
        };

    /// <summary>Whether the dates are all month ends only when read year first, as 25-03-31 is.</summary>
    private static bool OnlyFitYearFirst(IReadOnlyList<DateSpelling> spellings)
    {
        var ordered = spellings
            .Where(spelling => (spelling.DayFirst ?? spelling.MonthFirst ?? spelling.YearFirst) is not null)
            .ToList();
        return ordered.TrueForAll(spelling => EndsMonth(spelling.YearFirst))
            && ordered.Exists(spelling => !EndsMonth(spelling.DayFirst));
    }

    /// <summary>
    /// Whether the serial numbers are all month ends in the 1904 date system but not in the 1900 one. A text file does
    /// not state its date system, so this is the only evidence.
    /// </summary>
    private static bool OnlyFit1904(IReadOnlyList<DateSpelling> spellings)
    {
        var serials = spellings.Select(spelling => spelling.Serial).OfType<int>().ToList();
        return serials.Count >= MinDatesForPattern
            && serials.TrueForAll(serial =>
                DateSpelling.FromSerial(serial, uses1904DateSystem: true).AddDays(1).Day == 1
            )
            && serials.Exists(serial => !EndsMonth(DateSpelling.FromSerial(serial, uses1904DateSystem: false)));
    }

    /// <summary>
    /// Whether the date is the month's last day, or a Friday followed only by a weekend in that month.
    /// </summary>
    private static bool EndsMonth(DateOnly? date) =>
        date is { } day && day.AddDays(day.DayOfWeek == DayOfWeek.Friday ? 3 : 1).Month != day.Month;
}
