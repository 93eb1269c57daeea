namespace Mpi.FileReading;

/// <summary>One row, taken as a header: where it puts each of the layout's columns.</summary>
internal sealed class Header
{
    private readonly IReadOnlyList<Column> layout;

    /// <param name="stacked">Where the cells came from, if they were merged from several rows.</param>
    public Header(string[] cells, int line, IReadOnlyList<Column> layout, StackedNames? stacked = null)
    {
        (Cells, Line, this.layout) = (Array.ConvertAll(cells, CellText.Clean), line, layout);
        (FirstLine, Stacked) = (line, stacked);
        Names = [.. Cells.Where(cell => cell.Length > 0)];
        var headings = Cells
            .Select((cell, position) => (Name: cell, Position: position))
            .Concat(stacked?.Aliases ?? []);
        var positions = headings.ToLookup(heading => Headings.Key(heading.Name, out _), heading => heading.Position);
        var unnamedFirst = Array.FindIndex(Cells, cell => cell.Length > 0) - 1;
        foreach (var column in layout)
        {
            var found = column
                .Aliases.Prepend(column.Name)
                .Select(name => Headings.Key(name, out _))
                .Where(key => key.Length > 0)
                .Select(key => positions[key].Distinct().ToArray())
                .FirstOrDefault(found => found.Length > 0);
            if (found is null)
            {
                if (unnamedFirst >= 0 && column.Aliases.Contains(""))
                    Matches.Add((column, unnamedFirst, false));
                continue;
            }

            Headings.Key(Cells[found[0]], out var percent);
            Matches.Add((column, found[0], percent));
            if (found.Length > 1)
                Duplicates.Add((column, found));
        }

        Missing = [.. layout.Where(column => column.Required).Except(Matches.Select(match => match.Column))];
    }

    /// <summary>The last line, if the header has several.</summary>
    public int Line { get; }

    public int FirstLine { get; init; }

    /// <summary>Null for a header of one row.</summary>
    public StackedNames? Stacked { get; }

    /// <summary>Whether the rows below show that this is a header, and no export detail.</summary>
    public bool IsConfirmed { get; init; }

    public string[] Cells { get; }

    /// <summary>The cells that are not blank.</summary>
    public string[] Names { get; }

    public List<(Column Column, int Position, bool Percent)> Matches { get; } = [];

    public List<(Column Column, int[] Positions)> Duplicates { get; } = [];

    public IReadOnlyList<Column> Missing { get; }

    public bool IsComplete => Missing.Count == 0 && Matches.Count > 0 && (IsConfirmed || !IsLabelAndValue);

    /// <summary>Orders candidates, which may come from different rows or from different separators.</summary>
    public (bool Complete, int Named, int Width) Rank =>
        (IsComplete, Matches.Count(match => Cells[match.Position].Length > 0), Names.Length);

    /// <summary>One of many required columns seems misspelt. Skipping such a part would silently lose its rows.</summary>
    public bool LooksMistyped =>
        Missing.Count == 1 && Matches.Count(match => match.Column.Required) >= 3 && Names.Length > Matches.Count;

    public IEnumerable<string> UnknownNames =>
        Enumerable
            .Range(0, Cells.Length)
            .Except(Matches.Select(match => match.Position))
            .Except(Duplicates.SelectMany(duplicate => duplicate.Positions))
            .Select(position => Cells[position])
            .Where(name => name.Length > 0);

    /// <summary>Export details such as "Manager, Acme" or "Date, 31/01/2025" have a heading in them, but are no header.</summary>
    private bool IsLabelAndValue =>
        Matches.Count == 1 && Names is [_, var value] && (layout.Count > 2 || DateSpelling.Parse(value) != default);

    public Header Confirmed() => new(Cells, Line, layout) { IsConfirmed = true };

    public TableFault[] MissingColumnFaults(string part) =>
        [
            .. (
                Missing.Count > 0
                    ? Missing
                    : layout.Except(Matches.Select(match => match.Column)).DefaultIfEmpty(layout[0])
            ).Select(column => new TableFault(
                "missing-column",
                part,
                Line,
                column.Name,
                null,
                MessageText.Printable(
                    $"The column '{column.Name}' is missing. The columns on line {Line} are {MessageText.List(Names)}. "
                        + $"Add the column, or correct its heading{(part.Length > 0 ? ", or remove this sheet or file if it is not data" : "")}."
                )
            )),
        ];
}
