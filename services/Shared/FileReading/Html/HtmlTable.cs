namespace Mpi.FileReading;

/// <summary>A td or th element.</summary>
/// <param name="Line">The row within its table, counted from 1.</param>
internal sealed record HtmlCell(int Line, int Position)
{
    public string Text { get; init; } = "";

    /// <summary>The unrounded number behind the text, where the writer saved it.</summary>
    public double? Number { get; init; }

    /// <summary>The number format that the element itself gives.</summary>
    public string? Format { get; init; }

    public string? Classes { get; init; }

    public bool HoldsTable { get; init; }
}

/// <summary>Places a table's cells in rows and columns (WHATWG HTML, 4.9.12.1), and keeps the filled ones.</summary>
internal sealed class HtmlTable(ReadLimitTracker limitTracker)
{
    /// <summary>For each column, the last row that a rowspan from above covers.</summary>
    private readonly List<int> coveredUntil = [];
    private int nextPosition;
    private bool isInRow;

    public List<HtmlCell> Cells { get; } = [];

    public List<(int FirstLine, int FirstPosition, int LastPosition)> VerticalMerges { get; } = [];

    public int Rows { get; private set; }

    /// <summary>The cell whose end has not been reached.</summary>
    public HtmlCellBuilder? OpenCell { get; private set; }

    public void BeginRow()
    {
        EndCell();
        (Rows, nextPosition, isInRow) = (Rows + 1, 0, true);
    }

    public void EndRow()
    {
        EndCell();
        isInRow = false;
    }

    /// <summary>A rowspan stops at the end of its thead, tbody or tfoot.</summary>
    public void EndRowGroup()
    {
        EndRow();
        coveredUntil.Clear();
    }

    /// <param name="rows">Zero means all the remaining rows of the group.</param>
    public void BeginCell(int columns, int rows, Func<HtmlCell, HtmlCellBuilder> begin)
    {
        EndCell();
        if (!isInRow)
            BeginRow();

        var position = nextPosition;
        while (position < coveredUntil.Count && coveredUntil[position] >= Rows)
            position++;
        limitTracker.CountCells(position - nextPosition);
        if (position >= limitTracker.Limits.MaxColumns)
            throw limitTracker.TooManyColumns(Rows);

        nextPosition = position + columns;
        if (rows != 1)
            Cover(position, lastLine: rows == 0 ? int.MaxValue : Rows + rows - 1);
        OpenCell = begin(new HtmlCell(Rows, position));
    }

    public void EndCell()
    {
        if (OpenCell?.Build() is { } cell && (cell.Text.Length > 0 || cell.Number is not null))
        {
            limitTracker.CountText(cell.Text.Length + (cell.Format?.Length ?? 0) + (cell.Classes?.Length ?? 0));
            Cells.Add(cell);
        }

        OpenCell = null;
    }

    private void Cover(int firstPosition, int lastLine)
    {
        limitTracker.CountText(0);
        limitTracker.CountCells(nextPosition - Math.Min(firstPosition, coveredUntil.Count));
        VerticalMerges.Add((Rows, firstPosition, nextPosition - 1));
        while (coveredUntil.Count < nextPosition)
            coveredUntil.Add(0);
        for (var position = firstPosition; position < nextPosition; position++)
            coveredUntil[position] = Math.Max(coveredUntil[position], lastLine);
    }
}
