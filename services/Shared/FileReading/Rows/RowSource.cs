namespace Mpi.FileReading;

/// <summary>The type of a cell's value, as a workbook stores and formats it.</summary>
internal enum CellKind : byte
{
    Text,
    Number,

    /// <summary>A number shown with a % sign. Its value is the fraction.</summary>
    Percentage,

    /// <summary>A number shown as a date. Its text is the date as YYYY-MM-DD.</summary>
    Date,
}

/// <summary>A trimmed cell, valid until the next one is fetched. Only workbooks have cells that are not text.</summary>
internal readonly ref struct Cell(ReadOnlySpan<char> text, CellKind kind = CellKind.Text, double number = 0)
{
    public ReadOnlySpan<char> Text { get; } = text;

    public CellKind Kind { get; } = kind;

    public double Number { get; } = number;

    /// <summary>The currency sign or code that a workbook's number format shows, such as "$" or "GBP".</summary>
    public string? Currency { get; init; }

    public bool IsBlank => Text.IsEmpty;
}

/// <summary>The rows of a text file or a sheet, one at a time.</summary>
internal abstract class RowSource : IDisposable
{
    /// <summary>The line on which the current row starts.</summary>
    public int Line { get; protected set; }

    public int Width { get; protected set; }

    /// <summary>The separator of delimited text. Null in a workbook.</summary>
    public virtual char? Separator => null;

    /// <summary>Whether the workbook uses the 1904 date system, or null if the source does not say.</summary>
    public virtual bool? Uses1904DateSystem => null;

    /// <summary>Ranges merged over several rows, known once the last row has been read.</summary>
    public virtual IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> VerticalMerges => [];

    /// <summary>A cell beyond the row's width is blank.</summary>
    public abstract Cell this[int position] { get; }

    public abstract bool MoveNext();

    /// <summary>
    /// Consumes as many of the following rows as can be split in one batch. <see cref="Line"/> is then the line of the
    /// last.
    /// </summary>
    /// <returns>False if the next row must be read with <see cref="MoveNext"/>.</returns>
    public virtual bool TryReadBatch(VectorizedRowSplitter batch) => false;

    public virtual void Dispose() { }

    /// <summary>The first position from <paramref name="start"/> whose cell is not blank, or -1.</summary>
    public int FirstFilled(int start = 0)
    {
        for (var position = start; position < Width; position++)
        {
            if (!this[position].IsBlank)
                return position;
        }

        return -1;
    }

    public string[] Texts()
    {
        var texts = new string[Width];
        for (var position = 0; position < Width; position++)
            texts[position] = this[position].Text.ToString();
        return texts;
    }
}
