using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>
/// Recognises titles, footnotes and totals, so that they can be skipped. A row that could be data is never skipped.
/// </summary>
/// <param name="rowsAbove">
/// The non-blank rows above the header. A later row that repeats one is a title. Each is a <see cref="Header"/> because
/// it was tried as the header and did not qualify, so its <see cref="Header.Names"/> are simply its non-blank cells.
/// </param>
/// <param name="useVersion1Rules">Whether numbers may have only the currency signs that version 1 accepted.</param>
internal sealed partial class NonDataRows(IReadOnlyList<Header> rowsAbove, bool useVersion1Rules)
{
    // The line that surrounds a table copied from a Markdown code block.
    private const string MarkdownFence = "```";

    private readonly HashSet<string> titles = [.. rowsAbove.Select(row => string.Join('\n', row.Names))];

    /// <summary>
    /// Finds a row above the header that looks like data. Sorting a sheet can move its header down among the rows, and
    /// the rows above it would otherwise be skipped as titles.
    /// </summary>
    public Header? FindDataAboveHeader(Header header)
    {
        var required = header.Matches.FindAll(match => match.Column.Required);
        if (!required.Exists(match => IsDate(match.Column)))
            return null;

        return rowsAbove.FirstOrDefault(LooksLikeData);

        bool LooksLikeData(Header row) =>
            row.Names.Length > 1
            && (required.Count > 1 || row.Names.Any(IsNumber))
            && required.TrueForAll(match => Fits(match.Column, row.Cells.ElementAtOrDefault(match.Position) ?? ""));
    }

    /// <summary>Names the kind of a non-data row, or returns null for a data row.</summary>
    /// <param name="firstFilled">The position of the row's first non-blank cell.</param>
    public string? KindOf(RowSource row, Header header, int firstFilled)
    {
        var text = row[firstFilled].Text;
        if (
            text is MarkdownFence
            || text.StartsWith("sep=")
            || (titles.Count > 0 && titles.Contains(string.Join('\n', NonBlankTexts(row))))
        )
            return "title row";
        if (!header.Matches.Exists(match => match.Column.Required && IsDate(match.Column)))
            return null;

        if (FootnotePattern().IsMatch(text) && row.FirstFilled(firstFilled + 1) < 0)
            return "footnote";

        return TotalPattern().IsMatch(text) && !FillsRequiredTextColumns(row, header) ? "totals row" : null;
    }

    private static bool IsDate(Column column) => column.Kind is ColumnKind.Date or ColumnKind.MonthEnd;

    private bool IsNumber(string text) =>
        NumberSpelling.TryParse(text, percent: false, useVersion1Rules, out _, out _, out _);

    private bool Fits(Column column, string text) =>
        column.Kind switch
        {
            ColumnKind.Text => text.Length > 0,
            ColumnKind.Number => IsNumber(text),
            _ => DateSpelling.Parse(text) != default,
        };

    private static IEnumerable<string> NonBlankTexts(RowSource row) =>
        row.Texts().Select(CellText.Clean).Where(text => text.Length > 0);

    /// <summary>
    /// Whether the row fills every required text column, of which there must be several. If so it is data: a manager
    /// may be called Total, and its row may lack only the date.
    /// </summary>
    private static bool FillsRequiredTextColumns(RowSource row, Header header)
    {
        var textColumns = header.Matches.FindAll(match => match.Column is { Required: true, Kind: ColumnKind.Text });
        return textColumns.Count > 1 && textColumns.TrueForAll(match => !row[match.Position].IsBlank);
    }

    [GeneratedRegex("^(sub|grand)?[ -]?totals? ?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalPattern();

    [GeneratedRegex(
        @"^(\*|# |(notes?|sources?) ?:|(generated|printed|exported|produced|prepared)(:| (on|by|at|from)\b)"
            + @"|end of (report|file|data)\b|page [0-9]|past performance\b)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex FootnotePattern();
}
