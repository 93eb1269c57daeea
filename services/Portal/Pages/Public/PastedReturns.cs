using System.Text;
using Mpi.Calculations;
using Mpi.Tables;

namespace Mpi.Portal.Pages;

/// <summary>A reader's own monthly returns: a column of dates and one of returns. It is read in memory, and kept nowhere.</summary>
internal sealed record PastedReturns(ReturnSeries Series, List<string> Faults)
{
    public const int LargestBytes = 1 << 20;

    private static readonly Column Date = new("Date", ColumnKind.MonthEnd, Required: true)
    {
        Aliases = ["Value Date", "Month", "Month End", "Period", ""],
    };

    private static readonly Column Return = new("Return", ColumnKind.Number, Required: true)
    {
        Aliases = ["Returns", "Monthly Return", "Net Return", "Portfolio", "Performance"],
    };

    // Anyone may call this, so the bounds are far below a manager's.
    private static readonly TableLimits Limits = new()
    {
        MaxFileBytes = LargestBytes,
        MaxRows = 5_000,
        MaxExpandedBytes = 16 * LargestBytes,
        MaxTextBytes = 16 * LargestBytes,
        MaxBufferedBytes = 16 * LargestBytes,
        MaxZipEntries = 100,
    };

    /// <summary>Two columns copied from a spreadsheet often come without their headings, which are then supplied.</summary>
    public static PastedReturns Of(string text, ReturnUnit? unit)
    {
        var first = text.TrimStart().Split('\n')[0];
        var heading = first.Any(char.IsDigit) ? $"Date{"\t;".FirstOrDefault(first.Contains, ',')}Return\n" : "";
        return Of(new MemoryStream(Encoding.UTF8.GetBytes($"{heading}{text}\n")), unit, heading == "" ? 0 : 1);
    }

    /// <param name="unit">What numbers without a % sign mean. It is never guessed.</param>
    public static PastedReturns Of(Stream content, ReturnUnit? unit, int addedLines = 0)
    {
        var table = TableReader.Read(content, new TableLayout([Date, Return]), limits: Limits);
        List<string> faults = [.. table.Faults.Select(fault => At(fault.Line, fault.Message))];
        var months = new Dictionary<Month, double>();
        if (faults.Count > 0 || (table.Dates(Date), table.Numbers(Return)) is not ({ } dates, { } numbers))
            return new(new ReturnSeries([]), faults);

        List<int> rows = [.. Enumerable.Range(0, table.Rows).Where(row => !numbers.IsBlank(row))];
        if (unit is null && rows.Exists(row => !numbers.IsPercent(row) && numbers[row] != 0))
            return new(new ReturnSeries([]), ["Some returns have no % sign. Say whether they are percentages or fractions."]);

        foreach (var row in rows)
        {
            var value = unit == ReturnUnit.Percent && !numbers.IsPercent(row) ? Percent.ToFraction(numbers[row]) : numbers[row];
            var fault = dates[row] is not { } date ? "The date is blank. Fill it in, or delete the row."
                : value <= -1 ? $"A return of {Show.Percent(value)} loses everything or more. Check its unit."
                : value > Statistics.Largest ? "This is too large for a return. Give returns, not values."
                : !months.TryAdd(Month.Of(date), value) ? $"{Show.Month(Month.Of(date))} is given twice. Give one return a month."
                : null;
            if (fault is not null)
                faults.Add(At(table.LineOf(row), fault));
        }

        return new(
            new ReturnSeries(months.Select(month => (month.Key, month.Value))), rows.Count == 0 ? ["There are no returns."] : faults);

        string At(int? line, string message) => line - addedLines is > 0 and var sent ? $"Line {sent}: {message}" : message;
    }
}
