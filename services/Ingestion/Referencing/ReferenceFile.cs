using Mpi.Calculations;
using Mpi.Tables;

namespace Mpi.Ingestion;

/// <summary>Reads prices, benchmarks or incomes. Prices and benchmarks have a date column, and then a column for each series.</summary>
internal sealed class ReferenceFile
{
    private const int MostFaults = 50;

    private static readonly Column Fund = new("Series", ColumnKind.Text, Required: true) { Aliases = ["Ticker", "Instrument", "Fund"] };
    private static readonly Column Close = new("Close", ColumnKind.Number, Required: true) { Aliases = ["Price"], HasGaps = true };
    private static readonly Column Dividend = new("Dividend", ColumnKind.Number, Required: true) { Aliases = ["Income"], HasGaps = true };

    private readonly ReferenceTable series = new();
    private readonly List<string> faults = [];
    private readonly Column date;
    private readonly Table table;

    private ReferenceFile(ReferenceKind kind, byte[] content, ReturnUnit? unit, string? password)
    {
        date = new Column("Date", kind == ReferenceKind.Benchmarks ? ColumnKind.MonthEnd : ColumnKind.Date, Required: true)
        {
            Aliases = ["Value Date", "Price Date", "Month", ""],
        };

        // The first reading only finds what the series are called.
        Column[] columns = kind == ReferenceKind.Incomes ? [Fund, Close, Dividend]
            : [.. Read().UnknownColumns.Select(column => new Column(column.Name, ColumnKind.Number) { HasGaps = true })];
        table = Read(columns);
        faults.AddRange(table.Faults.Select(fault => Words(fault.Line, fault.Column, fault.Message)));
        foreach (var row in Enumerable.Range(0, faults.Count == 0 ? table.Rows : 0).TakeWhile(_ => faults.Count < MostFaults))
        {
            if (table.Dates(date)![row] is not { } day)
                Fault(row, date, "The date is blank. Fill it in, or delete the row.");
            else if (kind == ReferenceKind.Incomes)
                TakeIncome(row, day);
            else
                Array.ForEach(columns, column => Take(row, column, day, kind, unit));
        }

        if (faults.Count == 0 && series.Series.Count == 0)
            faults.Add("It holds no series. Give a Date column, and a column of numbers for each series.");

        Table Read(params Column[] others) => TableReader.Read(new MemoryStream(content), new TableLayout([date, .. others]), password);
    }

    /// <param name="unit">What a benchmark's bare returns mean. It is never guessed, since one file holds series of every size.</param>
    public static Answer<ReferenceTable> Read(ReferenceKind kind, byte[] content, ReturnUnit? unit = null, string? password = null) =>
        new ReferenceFile(kind, content, unit, password) is var file && file.faults.Count == 0
            ? file.series
            : new Refusal(string.Join('\n', file.faults.Distinct().Take(MostFaults)));

    private static string Words(int? line, string? column, string message) =>
        $"{string.Join(", ", new[] { line is null ? null : $"Line {line}", column }.OfType<string>())}: {message}".TrimStart(':', ' ');

    private void Take(int row, Column column, DateOnly day, ReferenceKind kind, ReturnUnit? unit)
    {
        series.Dates.Add(kind == ReferenceKind.Prices ? day : Month.Of(day).LastDay);
        if (table.Numbers(column) is not { } numbers || numbers.IsBlank(row))
            return;

        var value = kind == ReferenceKind.Benchmarks && unit == ReturnUnit.Percent && !numbers.IsPercent(row)
            ? Percent.ToFraction(numbers[row])
            : numbers[row];
        if (kind == ReferenceKind.Prices)
            SetPrice(row, column, column.Name, day);
        else if (unit is null && !numbers.IsPercent(row) && value != 0)
            Fault(row, column, "Say with --unit whether bare returns are fractions or percentages, or write a % sign after each.");
        else if (value is <= -1 or > 10)
            Fault(row, column, $"{value:0.##%} is no monthly return. Check the unit, and that the column holds returns and not levels.");
        else
            Set(row, column, column.Name.Replace("(%)", "").Trim(), Month.Of(day).LastDay, value);
    }

    private void TakeIncome(int row, DateOnly day)
    {
        if (table.Text(Fund) is not { } funds || funds.CodeOf(row) < 0)
        {
            Fault(row, Fund, "The fund is blank. Name it, or delete the row.");
            return;
        }

        var (close, dividend) = ReferenceTable.IncomeNames(funds.Values[funds.CodeOf(row)]);
        if (!table.Numbers(Close)!.IsBlank(row))
            SetPrice(row, Close, close, day);
        if (table.Numbers(Dividend)![row] is < 0 or > 1e12 || table.Numbers(Dividend)!.IsPercent(row))
            Fault(row, Dividend, "Write the amount paid for each unit, in the unit of the price.");
        else if (!table.Numbers(Dividend)!.IsBlank(row))
            Set(row, Dividend, dividend, day, table.Numbers(Dividend)![row]);
    }

    private void SetPrice(int row, Column column, string name, DateOnly day)
    {
        var numbers = table.Numbers(column)!;
        if (numbers[row] is not (> 1e-9 and < 1e12) || numbers.IsPercent(row))
            Fault(row, column, $"{numbers[row]} is no price. Give levels above zero, not returns, and leave a missing one blank.");
        else
            Set(row, column, name, day, numbers[row]);
    }

    private void Set(int row, Column column, string name, DateOnly day, double value)
    {
        if (series.Series.GetValueOrDefault(name)?.TryGetValue(day, out var known) == true && known != value)
            Fault(row, column, $"{name} has another value for {day:d MMMM yyyy}. Delete the wrong row.");
        series.Set(name, day, value);
    }

    private void Fault(int row, Column column, string message) => faults.Add(Words(table.LineOf(row), column.Name, message));
}
