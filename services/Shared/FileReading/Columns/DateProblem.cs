namespace Mpi.FileReading;

/// <summary>Why a cell could not be read as a date.</summary>
/// <param name="Message">The cause and the remedy, to follow the column's name and the cell's text.</param>
internal sealed record DateProblem(string Rule, string Message)
{
    private const string UnreadableRule = "unreadable-date";

    public static DateProblem Of(string text, DateSpelling spelling, DateConvention convention)
    {
        if (spelling.MonthOnly is not null)
            return new(UnreadableRule, "names a month but no day. Write the full date, like 31/01/2025.");
        if (spelling is { DayFirst: not null, MonthFirst: not null })
        {
            return new(
                "ambiguous-date",
                "may have the day or the month first, and no other date shows which. "
                    + "Write the dates like 2025-01-31 or 31-Jan-2025."
            );
        }

        if (spelling.MonthFirst is not null && convention.Order == DateOrder.DayFirst)
            return MixedOrders(found: "month", expected: "day", convention.IsStated);
        if (spelling.DayFirst is not null && convention.Order == DateOrder.MonthFirst)
            return MixedOrders(found: "day", expected: "month", convention.IsStated);
        if (CellText.IsSpreadsheetError(text))
            return new(UnreadableRule, CellText.SpreadsheetErrorProblem);
        if (DateSpelling.MonthOfMissingDay(text) is { } last)
        {
            return new(
                UnreadableRule,
                $"is a day that does not exist: {last:MMMM yyyy} has {last.Day} days. "
                    + $"Correct the day or the month; that month ends on {last:d MMMM yyyy}."
            );
        }

        return new(UnreadableRule, "is not a date. Write it as DD/MM/YYYY, like 31/01/2025.");
    }

    private static DateProblem MixedOrders(string found, string expected, bool isStated)
    {
        var conflict = isStated
            ? $"the stated order has the {expected} first. Correct the date, or state the other order."
            : $"other dates in the column have the {expected} first. Write them all as DD/MM/YYYY.";
        return new("mixed-date-orders", $"has the {found} first, but {conflict}");
    }
}
