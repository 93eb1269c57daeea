using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>Tells titles, footnotes and totals from data. A row that could be data is never passed over.</summary>
internal sealed partial class NonDataRows(IReadOnlyList<Header> above, bool asVersion1)
{
    private readonly HashSet<string> titles = [.. above.Select(row => string.Join('\n', row.Names))];

    /// <summary>Sorting a sheet can move its header down among the rows, and those above it would pass for titles.</summary>
    public Header? DataAbove(Header header)
    {
        var required = header.Matches.FindAll(match => match.Column.Required);
        return required.Exists(match => IsDate(match.Column))
            ? above.FirstOrDefault(row =>
                row.Names.Length > 1
                && (required.Count > 1 || row.Names.Any(IsNumber))
                && required.TrueForAll(match => Fits(match.Column, row.Cells.ElementAtOrDefault(match.Position) ?? ""))
            )
            : null;
    }

    /// <summary>Names the kind of row, or gives null for data. <paramref name="first"/> is its first filled position.</summary>
    public string? KindOf(RowSource row, Header header, int first)
    {
        var text = row[first].Text;
        if (
            text is "```"
            || text.StartsWith("sep=")
            || (titles.Count > 0 && titles.Contains(string.Join('\n', Names(row))))
        )
            return "title row";
        if (!header.Matches.Exists(match => match.Column.Required && IsDate(match.Column)))
            return null;

        return Footnote().IsMatch(text) && row.FirstFilled(first + 1) < 0 ? "footnote"
            : Total().IsMatch(text) && !HasEveryName(row, header) ? "totals row"
            : null;
    }

    private static bool IsDate(Column column) => column.Kind is ColumnKind.Date or ColumnKind.MonthEnd;

    private bool IsNumber(string text) =>
        NumberSpelling.TryParse(text, percent: false, asVersion1, out _, out _, out _);

    private bool Fits(Column column, string text) =>
        column.Kind switch
        {
            ColumnKind.Text => text.Length > 0,
            ColumnKind.Number => IsNumber(text),
            _ => DateSpelling.Parse(text) != default,
        };

    private static IEnumerable<string> Names(RowSource row) =>
        row.Texts().Select(CellText.Clean).Where(name => name.Length > 0);

    /// <summary>A manager may be called Total, and its row may lack only the date.</summary>
    private static bool HasEveryName(RowSource row, Header header) =>
        header.Matches.FindAll(match => match.Column is { Required: true, Kind: ColumnKind.Text })
            is { Count: > 1 } names
        && names.TrueForAll(match => !row[match.Position].IsBlank);

    [GeneratedRegex("^(sub|grand)?[ -]?totals? ?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(
        @"^(\*|# |(notes?|sources?) ?:|(generated|printed|exported|produced|prepared)(:| (on|by|at|from)\b)"
            + @"|end of (report|file|data)\b|page [0-9]|past performance\b)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Footnote();
}
