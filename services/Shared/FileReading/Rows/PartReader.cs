namespace Mpi.FileReading;

/// <summary>
/// Reads one part (a text file or a sheet): finds its header, skips the rows that are not data, and passes each cell to
/// the builder of its column.
/// </summary>
internal sealed class PartReader
{
    private readonly RowSource rows;
    private readonly TableBuilder table;
    private readonly NonDataRows nonDataRows;
    private readonly HashSet<ColumnBuilder> builders = [];
    private readonly OrderedDictionary<string, (int Count, int FirstLine)> skipped = [];
    private Header header;
    private RowWidthChecker widthChecker;
    private (ColumnBuilder Builder, int Position, bool Percent)[] targets = [];

    // The position of the column that best identifies a data row: the required date column, if there is one.
    private int anchorPosition;
    private VectorizedRowSplitter? batch;

    private PartReader(RowSource rows, TableBuilder table, Header header, NonDataRows nonDataRows)
    {
        this.rows = rows;
        this.table = table;
        this.header = header;
        this.nonDataRows = nonDataRows;
        widthChecker = new RowWidthChecker(header, table);
        BindColumns();
    }

    /// <returns>False when the part does not have the header.</returns>
    public static bool Read(RowSource rows, TableBuilder table)
    {
        var rowsAbove = new List<Header>();
        var cursor = new RowCursor(rows);
        var header = table.Headings.Search(cursor, rowsAbove);
        if (header is not { IsComplete: true })
        {
            table.SkipHeaderless(header);
            return false;
        }

        table.BeginPart(header);
        var nonDataRows = new NonDataRows(rowsAbove, table.Layout.UsesVersion1Rules);
        ReportHeader(header, nonDataRows, table.Log);
        new PartReader(rows, table, header, nonDataRows).ReadRows(cursor);
        return true;
    }

    private static void ReportHeader(Header header, NonDataRows nonDataRows, ReadingLog log)
    {
        if (nonDataRows.FindDataAboveHeader(header) is { } stray)
        {
            log.Fault(
                "rows-above-header",
                stray.Line,
                column: null,
                value: null,
                $"The row looks like data but is above the header on line {header.Line}. "
                    + "Move the header above every data row."
            );
        }
        else if (header.FirstLine > 1)
        {
            log.Note($"The header is on line {header.FirstLine}; the lines above it are skipped.");
        }

        if (header.Stacked is { } stacked)
        {
            log.Assume(
                "stacked-header",
                isDoubtful: false,
                header.FirstLine,
                column: null,
                $"Lines {header.FirstLine} to {header.Line} are read as one header. {stacked.Explanation}"
            );
        }
    }

    private void ReadRows(RowCursor cursor)
    {
        var (firstRow, headerLine) = (table.Rows, header.Line);
        while (cursor.MoveNext())
        {
            // A row whose date cell starts with a digit is data, so nearly every row avoids the slower checks.
            var isData = rows[anchorPosition].Text is [>= '0' and <= '9', ..] || !TrySkipRow();
            if (isData && widthChecker.Fits(rows))
                AddRow();

            // Fast path: read plain data rows in batches, column by column. After a fault, rows are read singly, so
            // that the faults listed before the cap is reached are the first ones in the file.
            while (widthChecker.CanSkipChecks && !table.Log.HasFaults && rows.TryReadBatch(batch ??= CreateBatch()))
                AddBatch(batch);
        }

        widthChecker.End();
        ReportMerges(headerLine);
        foreach (var (kind, (count, line)) in skipped)
            table.Log.Note($"Skipped {MessageText.Count(count, kind)}, {(count == 1 ? "on" : "from")} line {line}.");

        var marks = builders
            .OfType<NumberColumnBuilder>()
            .Aggregate(NumberTraits.Blank, (all, column) => all | column.ProvenMarks);
        foreach (var builder in builders)
            builder.EndPart(firstRow, new PartHints(rows.Separator, marks, rows.Uses1904DateSystem));
    }

    private void AddRow()
    {
        var row = table.AddRows(rows.Line, count: 1);
        foreach (var (builder, position, percent) in targets)
        {
            var cell = rows[position];
            if (!cell.IsBlank)
                builder.Add(row, cell, percent);
        }
    }

    /// <remarks>A batch has at most as many cells as a rule can list faults, unless one row alone is wider.</remarks>
    private VectorizedRowSplitter CreateBatch() =>
        new(header.Cells.Length, anchorPosition, Math.Max(1, ReadingLog.MaxFaultsPerRule / header.Cells.Length));

    private void AddBatch(VectorizedRowSplitter cells)
    {
        var firstRow = table.AddRows(rows.Line - cells.RowCount + 1, cells.RowCount);
        foreach (var (builder, position, percent) in targets)
            builder.Add(firstRow, cells, position, percent);
    }

    /// <summary>Skips and counts the current row if it is not data.</summary>
    private bool TrySkipRow()
    {
        var kind = ConsumeNonDataRow();
        if (kind is null)
            return false;

        skipped[kind] = skipped.TryGetValue(kind, out var before)
            ? (before.Count + 1, before.FirstLine)
            : (1, rows.Line);
        return true;
    }

    /// <summary>Classifies the current row, and applies it if it is a new header or a row of units.</summary>
    /// <returns>The kind of row, as named in notes, or null for a data row.</returns>
    private string? ConsumeNonDataRow()
    {
        var firstFilled = rows.FirstFilled();
        if (firstFilled < 0)
            return "blank row";
        if (TryReadHeader())
            return "repeated header";
        if (TryReadUnits())
            return "row of units";

        return rows[anchorPosition].IsBlank || firstFilled == anchorPosition
            ? nonDataRows.KindOf(rows, header, firstFilled)
            : null;
    }

    /// <summary>
    /// If the current row is a header, uses it for the rows below. Files that were concatenated may order their columns
    /// differently.
    /// </summary>
    private bool TryReadHeader()
    {
        if (IsSameHeader())
            return true;
        if (!table.Headings.MayBeHeader(rows))
            return false;

        var next = new Header(rows.Texts(), rows.Line, table.Headings.Columns);
        if (!next.IsComplete || next.Rank.Named < Math.Min(2, header.Rank.Named))
            return false;

        widthChecker.End();
        (header, widthChecker) = (next, new RowWidthChecker(next, table));
        BindColumns();
        return true;
    }

    /// <summary>
    /// If the current row is a row of units directly under the header, applies its % signs and currencies to the
    /// columns, as if they were in the headings.
    /// </summary>
    private bool TryReadUnits()
    {
        if (rows.Line != header.Line + 1)
            return false;

        var units = rows.Texts();
        if (!UnitsRow.IsMatch(units, table.Layout.UsesVersion1Rules))
            return false;

        foreach (ref var target in targets.AsSpan())
        {
            var unit = units.ElementAtOrDefault(target.Position) ?? "";
            target.Percent |= UnitsRow.IsPercent(unit);
            (target.Builder as NumberColumnBuilder)?.SetUnitCurrency(UnitsRow.CurrencyOf(unit));
        }

        if (units.Any(UnitsRow.IsPercent))
            table.Log.Note($"The columns with % on line {rows.Line} are read as percentages.");
        return true;
    }

    private bool IsSameHeader()
    {
        for (var position = 0; position < header.Cells.Length; position++)
        {
            if (!rows[position].Text.SequenceEqual(header.Cells[position]))
                return false;
        }

        return rows.FirstFilled(header.Cells.Length) < 0;
    }

    /// <summary>
    /// Connects the current header's columns to their builders, and reports unknown and duplicate ones.
    /// </summary>
    private void BindColumns()
    {
        batch = null;
        foreach (var numbers in builders.OfType<NumberColumnBuilder>())
            numbers.SetUnitCurrency(null);

        targets =
        [
            .. from match in header.Matches
            where table.ShouldRead(match.Column)
            select (table.BuilderFor(match.Column), match.Position, match.IsPercent),
        ];
        builders.UnionWith(targets.Select(target => target.Builder));
        anchorPosition = header.Matches.MaxBy(match => (match.Column.Required, match.Column.Kind)).Position;
        foreach (var name in header.UnknownNames)
            table.AddUnknownColumn(name, header.Line);

        foreach (var match in header.Matches)
        {
            if (match is { IsPercent: true, Column.Kind: ColumnKind.Number })
                table.Log.Note($"{match.Column.Name} is read as percentages, as its heading says.");
        }

        foreach (var (column, positions) in header.Duplicates)
        {
            table.Log.Fault(
                "duplicate-column",
                header.Line,
                column.Name,
                header.Cells[positions[1]],
                $"Columns {MessageText.ColumnLetters(positions[0])} and {MessageText.ColumnLetters(positions[1])} are both '{column.Name}'. Keep only one."
            );
        }
    }

    /// <summary>
    /// Reports cells that are merged over several rows. A merged cell shows its value on every row but stores it only
    /// on the first, so the others would be read as blank.
    /// </summary>
    private void ReportMerges(int headerLine)
    {
        foreach (var (line, first, last) in rows.VerticalMerges.Where(merge => merge.FirstLine > headerLine))
        {
            if (header.Matches.Find(match => match.Position >= first && match.Position <= last).Column is { } column)
            {
                table.Log.Fault(
                    "merged-cells",
                    line,
                    column.Name,
                    null,
                    $"{column.Name} is merged over several rows. Unmerge the cells and give every row its own value."
                );
            }
        }
    }
}
