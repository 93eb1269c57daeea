namespace Mpi.FileReading;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,

    /// <summary>Day first and month first fit equally well, and give different dates.</summary>
    Unknown,
}

/// <summary>The one way in which all of a column's dates are read.</summary>
/// <param name="Assumed">No cell proves the order, so the standard DD/MM/YYYY stands.</param>
internal sealed record DateConvention(DateOrder Order, bool Assumed, bool Uses1904, bool MonthEnds)
{
    // Fewer dates than this can fall into a pattern by chance.
    private const int Pattern = 3;

    /// <summary>Whether the user gave the order.</summary>
    public bool IsStated { get; private init; }

    public static DateConvention Choose(IReadOnlyList<DateSpelling> spellings, bool monthEnds, bool? uses1904)
    {
        var dayFirst = spellings.Count(spelling => spelling.DayFirst is not null);
        var monthFirst = spellings.Count(spelling => spelling.MonthFirst is not null);
        var order = monthFirst > dayFirst ? DateOrder.MonthFirst : DateOrder.DayFirst;
        var convention = new DateConvention(order, false, uses1904 ?? (monthEnds && OnlyFit1904(spellings)), monthEnds);
        if (monthEnds && OnlyFitYearFirst(spellings))
            return convention with { Order = DateOrder.YearFirst };

        var open = spellings.Where(spelling => spelling.DayFirst != spelling.MonthFirst).ToList();
        if (open.Count == 0 || open.Exists(spelling => spelling.DayFirst is null || spelling.MonthFirst is null))
            return convention;

        // American programs leave out leading zeros, and 01/01, 02/01, 03/01 is as likely a run of months as of days.
        var suspect =
            open.Exists(spelling => !spelling.IsPadded)
            || (open.Count >= Pattern - 1 && open.TrueForAll(spelling => spelling.MonthFirst!.Value.Day == 1));
        return suspect ? convention with { Order = DateOrder.Unknown } : convention with { Assumed = true };
    }

    /// <summary>This convention with the order that the user gave, if any.</summary>
    public DateConvention WithStated(DateOrder? order) =>
        order is DateOrder.DayFirst or DateOrder.MonthFirst
            ? this with
            {
                Order = order.Value,
                Assumed = false,
                IsStated = true,
            }
            : this;

    public DateOnly? Read(DateSpelling spelling) =>
        spelling switch
        {
            { Certain: { } date } => date,
            { Month: { } lastDay } => MonthEnds ? lastDay : null,
            { Serial: { } serial } => DateSpelling.FromSerial(serial, Uses1904),
            _ => Order switch
            {
                DateOrder.DayFirst => spelling.DayFirst,
                DateOrder.MonthFirst => spelling.MonthFirst,
                DateOrder.YearFirst => spelling.YearFirst,
                _ => spelling.DayFirst == spelling.MonthFirst ? spelling.DayFirst : null,
            },
        };

    /// <summary>25-03-31 is a month end only with the year first.</summary>
    private static bool OnlyFitYearFirst(IReadOnlyList<DateSpelling> spellings)
    {
        var ordered = spellings
            .Where(spelling => (spelling.DayFirst ?? spelling.MonthFirst ?? spelling.YearFirst) is not null)
            .ToList();
        return ordered.TrueForAll(spelling => EndsMonth(spelling.YearFirst))
            && ordered.Exists(spelling => !EndsMonth(spelling.DayFirst));
    }

    /// <summary>Text does not name its date system. The 1904 one is believed when it alone makes every date a month's last day.</summary>
    private static bool OnlyFit1904(IReadOnlyList<DateSpelling> spellings)
    {
        var serials = spellings.Select(spelling => spelling.Serial).OfType<int>().ToList();
        return serials.Count >= Pattern
            && serials.TrueForAll(serial => DateSpelling.FromSerial(serial, uses1904: true).AddDays(1).Day == 1)
            && serials.Exists(serial => !EndsMonth(DateSpelling.FromSerial(serial, uses1904: false)));
    }

    /// <summary>The month's last day, or a day that only a weekend parts from the next month.</summary>
    private static bool EndsMonth(DateOnly? date) =>
        date is { } day && day.AddDays(day.DayOfWeek == DayOfWeek.Friday ? 3 : 1).Month != day.Month;
}
