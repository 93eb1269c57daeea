namespace Mpi.FileReading;

/// <summary>Reads one text file or sheet: finds its header, passes over what is not data, and hands each cell to its column.</summary>
internal sealed class PartReader
{
    private readonly RowSource rows;
    private readonly TableBuilder table;
    private readonly NonDataRows margins;
    private readonly HashSet<ColumnBuilder> builders = [];
    private readonly OrderedDictionary<string, (int Count, int FirstLine)> skipped = [];
    private Header header;
    private RowShape shape;
    private (ColumnBuilder Builder, int Position, bool Percent)[] targets = [];
    private int anchor;
    private VectorizedRowSplitter? run;

    private PartReader(RowSource rows, TableBuilder table, Header header, NonDataRows margins)
    {
        (this.rows, this.table, this.header, this.margins) = (rows, table, header, margins);
        shape = new RowShape(header, table);
        Adopt();
    }

    /// <returns>False when the part does not have the header.</returns>
    public static bool Read(RowSource rows, TableBuilder table)
    {
        var above = new List<Header>();
        var cursor = new RowCursor(rows);
        var header = table.Headings.Search(cursor, above);
        if (header is not { IsComplete: true })
        {
            table.SkipHeaderless(header);
            return false;
        }

        table.BeginPart(header);
        var margins = new NonDataRows(above, table.Layout.ReadsAsVersion1);
        if (margins.DataAbove(header) is { } stray)
        {
            table.Log.Fault(
                "rows-above-header",
                stray.Line,
                null,
                null,
                $"The row looks like data but stands above the header on line {header.Line}. Move the header above every data row."
            );
        }
        else if (header.FirstLine > 1)
        {
            table.Log.Note($"The header is on line {header.FirstLine}; the lines above it are skipped.");
        }

        if (header.Stacked is { } stacked)
        {
            table.Log.Assume(
                "stacked-header",
                isDoubtful: false,
                header.FirstLine,
                column: null,
                $"Lines {header.FirstLine} to {header.Line} are read as one header. {stacked.Explanation}"
            );
        }

        new PartReader(rows, table, header, margins).ReadRows(cursor);
        return true;
    }

    private void ReadRows(RowCursor cursor)
    {
        var (firstRow, headerLine) = (table.Rows, header.Line);
        while (cursor.MoveNext())
        {
            // A digit where the date belongs marks a data row, which spares nearly every row the other tests.
            if ((rows[anchor].Text is [>= '0' and <= '9', ..] || !Skip()) && shape.Fits(rows))
                AddRow();

            // Once there is a fault, rows go one by one, so that the faults which are listed are the first ones.
            while (shape.IsSettled && !table.Log.HasFaults && rows.TryTake(run ??= NewRun()))
                AddRun(run);
        }

        shape.End();
        ReportMerges(headerLine);
        foreach (var (kind, (count, line)) in skipped)
            table.Log.Note($"Skipped {MessageText.Count(count, kind)}, {(count == 1 ? "on" : "from")} line {line}.");

        var marks = builders
            .OfType<NumberColumnBuilder>()
            .Aggregate(NumberTraits.Blank, (all, column) => all | column.ProvenMarks);
        foreach (var builder in builders)
            builder.EndPart(firstRow, new PartHints(rows.Separator, marks, rows.Uses1904));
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

    private VectorizedRowSplitter NewRun() =>
        new(header.Cells.Length, anchor, Math.Max(1, ReadingLog.MaxFaultsPerRule / header.Cells.Length));

    private void AddRun(VectorizedRowSplitter cells)
    {
        var firstRow = table.AddRows(rows.Line - cells.Rows + 1, cells.Rows);
        foreach (var (builder, position, percent) in targets)
            builder.Add(firstRow, cells, position, percent);
    }

    private bool Skip()
    {
        var first = rows.FirstFilled();
        var kind =
            first < 0 ? "blank row"
            : TakeHeader() ? "repeated header"
            : TakeUnits() ? "row of units"
            : rows[anchor].IsBlank || first == anchor ? margins.KindOf(rows, header, first)
            : null;
        if (kind is null)
            return false;

        skipped[kind] = skipped.TryGetValue(kind, out var before)
            ? (before.Count + 1, before.FirstLine)
            : (1, rows.Line);
        return true;
    }

    /// <summary>Files that were joined end to end may order their columns differently, so each header governs the rows below it.</summary>
    private bool TakeHeader()
    {
        if (IsSameHeader())
            return true;
        if (!table.Headings.MayBeHeader(rows))
            return false;

        var next = new Header(rows.Texts(), rows.Line, table.Headings.Columns);
        if (!next.IsComplete || next.Rank.Named < Math.Min(2, header.Rank.Named))
            return false;

        shape.End();
        (header, shape) = (next, new RowShape(next, table));
        Adopt();
        return true;
    }

    /// <summary>A row of units directly under the header is part of it, so its % signs count as a heading's do.</summary>
    private bool TakeUnits()
    {
        if (rows.Line != header.Line + 1)
            return false;

        var units = rows.Texts();
        if (!UnitsRow.Matches(units, table.Layout.ReadsAsVersion1))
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

    private void Adopt()
    {
        run = null;
        foreach (var numbers in builders.OfType<NumberColumnBuilder>())
            numbers.SetUnitCurrency(null);

        targets =
        [
            .. from match in header.Matches
            where table.Wants(match.Column)
            select (table.BuilderFor(match.Column), match.Position, match.Percent),
        ];
        builders.UnionWith(targets.Select(target => target.Builder));
        anchor = header.Matches.MaxBy(match => (match.Column.Required, match.Column.Kind)).Position;
        foreach (var name in header.UnknownNames)
            table.AddUnknownColumn(name, header.Line);
        foreach (
            var (column, _, _) in header.Matches.Where(match =>
                match is { Percent: true, Column.Kind: ColumnKind.Number }
            )
        )
            table.Log.Note($"{column.Name} is read as percentages, as its heading says.");
        foreach (var (column, positions) in header.Duplicates)
        {
            table.Log.Fault(
                "duplicate-column",
                header.Line,
                column.Name,
                header.Cells[positions[1]],
                $"Columns {MessageText.Letters(positions[0])} and {MessageText.Letters(positions[1])} are both '{column.Name}'. Keep only one."
            );
        }
    }

    /// <summary>A merged cell shows its value on every row but stores it on the first, and the others would pass for blank.</summary>
    private void ReportMerges(int headerLine)
    {
        foreach (var (line, first, last) in rows.TallMerges.Where(merge => merge.FirstLine > headerLine))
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
