namespace Mpi.FileReading;

/// <summary>Where a header puts one of the layout's columns.</summary>
/// <param name="IsPercent">Whether the heading has a % sign, so that the column's numbers are percentages.</param>
internal readonly record struct ColumnMatch(Column Column, int Position, bool IsPercent);

/// <summary>
/// A row interpreted as a header: which of the layout's columns it names, and where. Any row can be tried, and
/// <see cref="IsComplete"/> says whether it qualifies.
/// </summary>
internal sealed class Header
{
    private readonly IReadOnlyList<Column> layout;

    /// <param name="stacked">Where the cells came from, if they were merged from several rows.</param>
    public Header(string[] cells, int line, IReadOnlyList<Column> layout, StackedNames? stacked = null)
    {
        this.layout = layout;
        Cells = Array.ConvertAll(cells, CellText.Clean);
        Line = line;
        FirstLine = line;
        Stacked = stacked;
        Names = [.. Cells.Where(cell => cell.Length > 0)];

        var headings = Cells
            .Select((cell, position) => (Name: cell, Position: position))
            .Concat(stacked?.Aliases ?? []);
        var positions = headings.ToLookup(heading => Headings.Key(heading.Name, out _), heading => heading.Position);

        // The blank cell just before the first heading, or a negative number if there is none.
        var unnamedFirst = Array.FindIndex(Cells, cell => cell.Length > 0) - 1;
        foreach (var column in layout)
        {
            var found = FindPositions(column, positions);
            if (found is null)
            {
                if (unnamedFirst >= 0 && column.Aliases.Contains(""))
                    Matches.Add(new ColumnMatch(column, unnamedFirst, IsPercent: false));
                continue;
            }

            Headings.Key(Cells[found[0]], out var percent);
            Matches.Add(new ColumnMatch(column, found[0], percent));
            if (found.Length > 1)
                Duplicates.Add((column, found));
        }

        Missing = [.. layout.Where(column => column.Required).Except(Matches.Select(match => match.Column))];
    }

    /// <summary>The header's line. If it spans several lines, the last of them.</summary>
    public int Line { get; }

    public int FirstLine { get; init; }

    /// <summary>Null for a header of one row.</summary>
    public StackedNames? Stacked { get; }

    /// <summary>Whether the rows below show that this is a header, even if it looks like a label and a value.</summary>
    public bool IsConfirmed { get; init; }

    public string[] Cells { get; }

    /// <summary>The cells that are not blank.</summary>
    public string[] Names { get; }

    public List<ColumnMatch> Matches { get; } = [];

    public List<(Column Column, int[] Positions)> Duplicates { get; } = [];

    /// <summary>The required columns that the row does not name.</summary>
    public IReadOnlyList<Column> Missing { get; }

    public bool IsComplete => Missing.Count == 0 && Matches.Count > 0 && (IsConfirmed || !IsLabelAndValue);

    /// <summary>Ranks candidate headers, which may come from different rows or separators. Higher is better.</summary>
    public (bool Complete, int Named, int Width) Rank =>
        (IsComplete, Matches.Count(match => Cells[match.Position].Length > 0), Names.Length);

    /// <summary>
    /// Whether the row has at least three required columns, lacks exactly one and has an unknown heading. That suggests
    /// a misspelling, and skipping such a part would silently lose its rows.
    /// </summary>
    public bool LooksMistyped =>
        Missing.Count == 1 && Matches.Count(match => match.Column.Required) >= 3 && Names.Length > Matches.Count;

    public IEnumerable<string> UnknownNames =>
        Enumerable
            .Range(0, Cells.Length)
            .Except(Matches.Select(match => match.Position))
            .Except(Duplicates.SelectMany(duplicate => duplicate.Positions))
            .Select(position => Cells[position])
            .Where(name => name.Length > 0);

    /// <summary>
    /// Whether the row is a line of export details, such as "Manager, Acme" or "Date, 31/01/2025". Such a line contains
    /// a heading but is not a header.
    /// </summary>
    private bool IsLabelAndValue =>
        Matches.Count == 1 && Names is [_, var value] && (layout.Count > 2 || DateSpelling.Parse(value) != default);

    public Header Confirmed() => new(Cells, Line, layout) { IsConfirmed = true };

    public TableFault[] MissingColumnFaults(string part)
    {
        // If no required column is missing, report the optional ones, and always at least one column.
        var unmatched = layout.Except(Matches.Select(match => match.Column));
        var missing = Missing.Count > 0 ? Missing : unmatched.DefaultIfEmpty(layout[0]);
        return [.. missing.Select(column => MissingColumnFault(column, part))];
    }

    /// <summary>The positions of the column's name, or else of its first alias that is present, or else null.</summary>
    private static int[]? FindPositions(Column column, ILookup<string, int> positionsByKey) =>
        column
            .Aliases.Prepend(column.Name)
            .Select(name => Headings.Key(name, out _))
            .Where(key => key.Length > 0)
            .Select(key => positionsByKey[key].Distinct().ToArray())
            .FirstOrDefault(found => found.Length > 0);

    private TableFault MissingColumnFault(Column column, string part)
    {
        var alternative = part.Length > 0 ? ", or remove this sheet or file if it is not data" : "";
        var message =
            $"The column '{column.Name}' is missing. The columns on line {Line} are {MessageText.List(Names)}. "
            + $"Add the column, or correct its heading{alternative}.";
        return new TableFault("missing-column", part, Line, column.Name, Value: null, MessageText.Printable(message));
    }
}
