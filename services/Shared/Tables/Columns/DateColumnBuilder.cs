namespace Mpi.Tables;

/// <summary>Reads a column of dates. A row holds the number of its spelling, which gets its meaning when the part ends.</summary>
internal sealed class DateColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private readonly ColumnStore<int> codes = new(table);
    private readonly List<DateOnly?> settled = [];
    private CodeCache cache = new();
    private TextPool texts = new(table.Budget);

    public override void Add(int row, in Cell cell, bool percentHeading) => Take(row, cell);

    public override void Add(int firstRow, RowRun run, int position, bool percentHeading) =>
        cache.Fill(codes.Rows(firstRow, run.Rows), run, position, row => Take(firstRow + row, run.Cell(row, position)));

    public override void EndPart(int firstRow, PartHints hints)
    {
        DateSpelling[] spellings = [.. texts.Texts.Select(DateSpelling.Parse)];
        var convention = DateConvention.Choose(spellings, Column.Kind == ColumnKind.MonthEnd, hints.Uses1904);
        var dates = Array.ConvertAll(spellings, convention.Read);
        for (var row = Array.TrueForAll(dates, date => date is not null) ? Table.Rows : firstRow; row < Table.Rows; row++)
        {
            if (codes[row] - 1 - settled.Count is not (>= 0 and var code))
                continue;

            if (dates[code] is null && Explain(texts.Texts[code], spellings[code], convention) is var (rule, problem)
                && !Table.Log.IsFull(rule))
            {
                Fault(rule, row, texts.Texts[code], problem);
            }
        }

        Describe(spellings, convention);
        settled.AddRange(dates);
        (texts, cache) = (new TextPool(Table.Budget), new CodeCache());
    }

    public override object Build() => new DateColumn(settled, codes.Build());

    private int Take(int row, in Cell cell) => cell.IsBlank ? 0 : codes[row] = settled.Count + texts.CodeOf(cell.Text) + 1;

    private static (string Rule, string Problem) Explain(string text, DateSpelling spelling, DateConvention convention) => spelling switch
    {
        { Month: not null } => ("unreadable-date", "names a month but no day. Write the full date, like 31/01/2025."),
        { DayFirst: not null, MonthFirst: not null } => ("ambiguous-date",
            "may have the day or the month first, and no other date says which. Write the dates like 2025-01-31 or 31-Jan-2025."),
        { MonthFirst: not null } when convention.Order == DateOrder.DayFirst =>
            ("mixed-date-orders", "has the month first, but other dates in the column have the day first. Write them all as DD/MM/YYYY."),
        { DayFirst: not null } when convention.Order == DateOrder.MonthFirst =>
            ("mixed-date-orders", "has the day first, but other dates in the column have the month first. Write them all as DD/MM/YYYY."),
        _ when CellText.IsSpreadsheetError(text) => ("unreadable-date", CellText.SpreadsheetErrorProblem),
        _ => ("unreadable-date", "is not a date. Write it as DD/MM/YYYY, like 31/01/2025."),
    };

    private void Describe(DateSpelling[] spellings, DateConvention convention)
    {
        if (convention.Order != DateOrder.Unknown && spellings.Any(spelling => (spelling.DayFirst ?? spelling.MonthFirst) is not null))
        {
            var first = convention.Order switch { DateOrder.DayFirst => "day", DateOrder.MonthFirst => "month", _ => "year" };
            var caveat = convention.Assumed ? ", as DD/MM/YYYY is the standard; its dates would also fit the month first" : "";
            Table.Log.Note($"{Column.Name} is read with the {first} first{caveat}.");
        }

        if (spellings.Any(spelling => spelling.Serial is not null))
            Table.Log.Note($"Numbers in {Column.Name} are read as dates in Excel's {(convention.Uses1904 ? 1904 : 1900)} date system.");
        if (convention.MonthEnds && spellings.Any(spelling => spelling.Month is not null))
            Table.Log.Note($"In {Column.Name}, a month without a day is read as its last day.");
    }
}
