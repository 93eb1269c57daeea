namespace Mpi.FileReading;

internal sealed class TextColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private const string Unreadable = "unreadable-text";

    private readonly TextPool spellings = new(table.Budget);
    private readonly TextPool values = new(table.Budget);
    private readonly List<(int CodeFromOne, string? Problem)> meanings = [];
    private readonly ColumnStore<int> codes = new(table);
    private CodeCache cache = new();

    public override void Add(int row, in Cell cell, bool percentHeading) => Take(row, cell);

    public override void Add(int firstRow, VectorizedRowSplitter run, int position, bool percentHeading) =>
        cache.Fill(codes.Rows(firstRow, run.Rows), run, position, row => Take(firstRow + row, run.Cell(row, position)));

    /// <remarks>The next part may be in another encoding.</remarks>
    public override void EndPart(int firstRow, PartHints hints) => cache = new CodeCache();

    public override TypedColumn Build() => new TextColumn(values.Texts, codes.Build());

    /// <returns>The cell's code from one, or 0 if it is blank or has a fault.</returns>
    private int Take(int row, in Cell cell)
    {
        if (cell.IsBlank)
            return 0;

        var spelling = spellings.CodeOf(cell.Text);
        if (spelling == meanings.Count)
            meanings.Add(Interpret(spellings.Texts[spelling]));

        (codes[row], var problem) = meanings[spelling];
        if (problem is not null && !Table.Log.CountIfFull(Unreadable))
            Fault(Unreadable, row, spellings.Texts[spelling], problem);
        return problem is null ? codes[row] : 0;
    }

    private (int CodeFromOne, string? Problem) Interpret(string spelling)
    {
        var text = CellText.Clean(spelling);
        var problem =
            CellText.IsSpreadsheetError(text) ? CellText.SpreadsheetErrorProblem
            : text.AsSpan().ContainsAnyExceptInRange(' ', '~') && text.Any(char.IsControl)
                ? "holds a control character. Type it again."
            : null;
        text = problem is null ? text : MessageText.Masked(text);
        return (text.Length == 0 ? 0 : values.CodeOf(text, text) + 1, problem);
    }
}
