namespace Mpi.FileReading;

/// <summary>Checks rows against their header's width. An unquoted separator moves every later value into the wrong column.</summary>
internal sealed class RowShape(Header header, TableBuilder table)
{
    private const string Rule = "extra-cells";

    private readonly int lastNamed = Array.FindLastIndex(header.Cells, cell => cell.Length > 0);
    private readonly List<int> unnamed =
    [
        .. Enumerable
            .Range(0, header.Cells.Length)
            .Where(position => header.Cells[position].Length == 0)
            .Except(header.Matches.Select(match => match.Position)),
    ];

    private readonly List<(int Line, int Width)> suspects = [];
    private readonly Dictionary<int, int> furtherSuspectsByWidth = [];
    private int narrowest = int.MaxValue;

    /// <summary>Whether a row as wide as the header would tell nothing new, and so need not be checked.</summary>
    public bool IsSettled => unnamed.Count == 0 && narrowest <= header.Cells.Length;

    public bool Fits(RowSource row)
    {
        narrowest = Math.Min(narrowest, row.Width);
        if (row.Width > header.Cells.Length && !FitsWhenWide(row))
            return false;

        for (var i = 0; i < unnamed.Count && unnamed[i] < row.Width; i++)
        {
            if (row[unnamed[i]].IsBlank)
                continue;

            AddUnnamed(unnamed[i]);
            unnamed.RemoveAt(i--);
        }

        return true;
    }

    /// <summary>Spare separators on every row are a habit of the exporter. On a few rows they may come from a split number.</summary>
    public void End()
    {
        foreach (var (line, width) in suspects.Where(suspect => suspect.Width > narrowest))
            Fault(line, width, value: null);
        if (table.Log.IsFull(Rule))
            table.Log.CountUnlisted(Rule, furtherSuspectsByWidth.Sum(pair => pair.Key > narrowest ? pair.Value : 0));
    }

    private bool FitsWhenWide(RowSource row)
    {
        if (row.Separator is null)
        {
            // A sheet's cells cannot shift, so one beyond the header is just a note.
            if (row.FirstFilled(header.Cells.Length) is >= 0 and var note)
                AddUnnamed(note);
            return true;
        }

        var extra = row.FirstFilled(lastNamed + 1);
        if (extra >= 0 && !table.Log.CountIfFull(Rule))
            Fault(row.Line, row.Width, row[extra].Text.ToString());
        else if (extra < 0 && row.Separator == ',' && MayHoldSplitNumber(row))
            AddSuspect(row);
        return extra < 0;
    }

    private void AddSuspect(RowSource row)
    {
        if (suspects.Count < ReadingLog.MaxFaultsPerRule)
            suspects.Add((row.Line, row.Width));
        else
            furtherSuspectsByWidth[row.Width] = furtherSuspectsByWidth.GetValueOrDefault(row.Width) + 1;
    }

    private bool MayHoldSplitNumber(RowSource row)
    {
        foreach (var (column, position, _) in header.Matches)
        {
            if (
                column.Kind == ColumnKind.Number
                && row[position].Text is [.., >= '0' and <= '9'] whole
                && !whole.Contains('.')
                && row[position + 1].Text is [>= '0' and <= '9', ..]
            )
            {
                return true;
            }
        }

        return false;
    }

    private void AddUnnamed(int position) =>
        table.AddUnknownColumn($"(unnamed column {MessageText.Letters(position)})", header.Line);

    private void Fault(int line, int width, string? value) =>
        table.Log.Fault(
            Rule,
            line,
            null,
            value,
            $"The row has {width} cells but the header has {header.Cells.Length}. Put quotation marks round any value that holds the "
                + "separator, such as a number with a decimal comma or a thousands separator, or remove the extra cells."
        );
}
