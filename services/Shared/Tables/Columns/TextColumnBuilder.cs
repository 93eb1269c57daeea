namespace Mpi.Tables;

internal sealed class TextColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private const string Unreadable = "unreadable-text";

    private readonly TextPool spellings = new(table.Budget);
    private readonly TextPool values = new(table.Budget);
    private readonly List<(int CodeFromOne, string? Problem)> meanings = [];
    private readonly SparseList<int> codes = new();

    public override void Add(int row, in Cell cell, bool percentHeading)
    {
        var spelling = spellings.CodeOf(cell.Text);
        if (spelling == meanings.Count)
            meanings.Add(Interpret(spellings.Texts[spelling]));

        (codes[row], var problem) = meanings[spelling];
        if (problem is not null && !Table.Log.IsFull(Unreadable))
            Fault(Unreadable, row, spellings.Texts[spelling], problem);
    }

    public override object Build() => new TextColumn(values.Texts, codes);

    private (int CodeFromOne, string? Problem) Interpret(string spelling)
    {
        var text = CellText.Clean(spelling);
        var problem = CellText.IsSpreadsheetError(text) ? CellText.SpreadsheetErrorProblem
            : text.Any(char.IsControl) ? "holds a control character. Type it again."
            : null;
        return (text.Length == 0 ? 0 : values.CodeOf(problem is null ? text : Wording.Printable(text)) + 1, problem);
    }
}
