namespace Mpi.FileReading;

/// <summary>Iterates over a <see cref="RowSource"/>, and can look one row ahead without consuming it.</summary>
internal sealed class RowCursor(RowSource rows)
{
    // The result of moving the source ahead, kept until that row is consumed. Null when nothing has been peeked.
    private bool? hasNext;

    public RowSource Rows => rows;

    public bool MoveNext()
    {
        var moved = hasNext ?? rows.MoveNext();
        hasNext = moved ? null : false;
        return moved;
    }

    /// <summary>Moves the source to the next row, which <see cref="MoveNext"/> will then give again.</summary>
    /// <returns>That row's cleaned cells, or null at the end.</returns>
    public string[]? Peek()
    {
        hasNext ??= rows.MoveNext();
        return hasNext.Value ? Array.ConvertAll(rows.Texts(), CellText.Clean) : null;
    }

    /// <summary>Consumes any blank rows, and peeks at the row after them.</summary>
    public string[]? PeekFilled()
    {
        while ((hasNext ??= rows.MoveNext()) && rows.FirstFilled() < 0)
            hasNext = null;
        return Peek();
    }
}
