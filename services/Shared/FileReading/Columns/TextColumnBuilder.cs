namespace Mpi.FileReading;

/// <summary>
/// Builds a column of text. Each distinct spelling is cleaned and checked once, and spellings that are equal after
/// cleaning share one code.
/// </summary>
internal sealed class TextColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private const string UnreadableRule = "unreadable-text";

    private readonly TextPool spellings = new(table.LimitTracker);
    private readonly TextPool values = new(table.LimitTracker);
    private readonly List<(int OneBasedCode, string? Problem)> resultsBySpelling = [];
    private readonly ColumnStore<int> codes = new(table);
    private CodeCache cache = new();

    public override void Add(int row, in Cell cell, bool percentHeading) => AddCell(row, cell);

    public override void Add(int firstRow, VectorizedRowSplitter batch, int position, bool percentHeading) =>
        cache.Fill(codes.Rows(firstRow, batch.RowCount), batch, position, row =>
            AddCell(firstRow + row, batch.Cell(row, position))
        );

    /// <remarks>The cache is keyed by raw bytes, so it is reset: the next part may be in another encoding.</remarks>
    public override void EndPart(int firstRow, PartHints hints) => cache = new CodeCache();

    public override TypedColumn Build() => new TextColumn(values.Texts, codes.Build());

    /// <returns>The cell's one-based code, or 0 if it is blank or has a fault.</returns>
    private int AddCell(int row, in Cell cell)
    {
        if (cell.IsBlank)
            return 0;

        var spelling = spellings.CodeOf(cell.Text);
        if (spelling == resultsBySpelling.Count)
            resultsBySpelling.Add(Interpret(spellings.Texts[spelling]));

        (codes[row], var problem) = resultsBySpelling[spelling];
        if (problem is not null && !Table.Log.CountIfFull(UnreadableRule))
            Fault(UnreadableRule, row, spellings.Texts[spelling], problem);
        return problem is null ? codes[row] : 0;
    }

    private (int OneBasedCode, string? Problem) Interpret(string spelling)
    {
        var text = CellText.Clean(spelling);
        var problem = FindProblem(text);
        if (problem is not null)
            text = MessageText.Masked(text);

        return (text.Length == 0 ? 0 : values.CodeOf(text, text) + 1, problem);
    }

    private static string? FindProblem(string text)
    {
        if (CellText.IsSpreadsheetError(text))
            return CellText.SpreadsheetErrorProblem;

        var hasControlCharacter = text.AsSpan().ContainsAnyExceptInRange(' ', '~') && text.Any(char.IsControl);
        return hasControlCharacter ? "contains a control character. Type it again." : null;
    }
}
