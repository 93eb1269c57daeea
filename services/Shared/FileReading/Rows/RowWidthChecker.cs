namespace Mpi.FileReading;

/// <summary>
/// Checks each row's width against the header's, because an unquoted separator inside a value shifts every later value
/// into the wrong column. It also reports columns that have data but no heading.
/// </summary>
internal sealed class RowWidthChecker(Header header, TableBuilder table)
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

    // Wide rows whose extra cells are blank, but which may hold a number that was split at its comma.
    private readonly List<(int Line, int Width)> suspects = [];
    private readonly Dictionary<int, int> furtherSuspectsByWidth = [];
    private int narrowest = int.MaxValue;

    /// <summary>
    /// Whether checking another row of the header's width could not change the result. Such rows may then be read in
    /// batches.
    /// </summary>
    public bool CanSkipChecks => unnamed.Count == 0 && narrowest <= header.Cells.Length;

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

    /// <summary>
    /// Reports the suspect rows that are wider than the narrowest row. Trailing separators on every row are just the
    /// exporter's style, but on only some rows they may come from a split number.
    /// </summary>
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
            // Cells in a sheet cannot shift, so one beyond the header is treated as an unnamed column of notes.
            var note = row.FirstFilled(header.Cells.Length);
            if (note >= 0)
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
        table.AddUnknownColumn($"(unnamed column {MessageText.ColumnLetters(position)})", header.Line);

    private void Fault(int line, int width, string? value) =>
        table.Log.Fault(
            Rule,
            line,
            null,
            value,
            $"The row has {width} cells but the header has {header.Cells.Length}. "
                + "Put quotation marks around any value that contains the separator, "
                + "such as a number with a decimal comma or a thousands separator, or remove the extra cells."
        );
}
