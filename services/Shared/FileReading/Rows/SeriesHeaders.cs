namespace Mpi.FileReading;

/// <summary>Recognizes the headers of series files that can be told only by the rows below them.</summary>
/// <remarks>
/// pandas writes a row for each level of its columns, and then an index row if the dates have a name:
/// <code>
/// Price,Close,Close
/// Ticker,AAA,BBB
/// Date,,
/// </code>
/// </remarks>
internal sealed class SeriesHeaders(Column date, IReadOnlyList<Column> layout)
{
    private readonly HashSet<string> dateKeys =
    [
        .. date.Aliases.Append(date.Name).Where(name => name.Length > 0).Select(name => Headings.Key(name, out _)),
    ];

    /// <summary>Gives the header that starts at <paramref name="row"/>, or else the row itself.</summary>
    /// <param name="following">A row that was taken but is no part of the header, and is the next candidate.</param>
    public Header Extend(Header row, RowCursor cursor, out Header? following)
    {
        following = null;
        if (cursor.Peek() is not { } next)
            return row;

        var (upper, lower) = (new HeaderLevel(row.Cells), new HeaderLevel(next));
        if (IsLevel(upper) && !upper.HasBlanks && !IsDateHeading(upper.Label) && IsIndexRow(lower))
        {
            cursor.MoveNext();
            return Merge(StackedNames.Of(upper), row.Line, cursor.Rows.Line, row.Cells.Length);
        }

        if (cursor.Rows.Line != row.Line + 1 || !MayBeLevels(upper, lower) || UnitsRow.Matches(next, asVersion1: false))
            return HeadsOneSeries(row, next) ? row.Confirmed() : row;

        // A row that could be an ordinary header is given up only on the evidence of these two rows.
        var mayBeOrdinary = MayHeadDates(upper.Label) || MayHeadDates(lower.Label);
        if (mayBeOrdinary && !AreSurelyLevels(upper, lower))
            return row;

        cursor.MoveNext();
        var lastLine = cursor.Rows.Line;
        var third = new HeaderLevel(cursor.PeekFilled() ?? []);
        if (IsIndexRow(third))
        {
            cursor.MoveNext();
            lastLine = cursor.Rows.Line;
        }
        else if (!mayBeOrdinary && !(HasFields(upper, lower) && IsDate(third.Label)))
        {
            following = new Header(next, lastLine, layout);
            return row;
        }

        return Merge(StackedNames.Of(upper, lower), row.Line, lastLine, next.Length);
    }

    private static bool IsDate(string text) => DateSpelling.Parse(text) != default;

    private static bool HasFields(HeaderLevel upper, HeaderLevel lower) => upper.FieldScore + lower.FieldScore > 0;

    private static bool IsValue(string text) =>
        NumberSpelling.TryParse(text, percent: false, asVersion1: false, out _, out _, out _)
        || CellText.IsSpreadsheetError(text)
        || text.ToUpperInvariant() is "NA" or "NAN" or "N/A" or "NULL" or "." or "-";

    /// <summary>"Date,X" looks like an export detail, but is a header when dates follow it.</summary>
    private static bool HeadsOneSeries(Header row, string[] next) =>
        row is { IsComplete: false, Matches: [var only], Names: [_, var name] }
        && (!IsDate(name) || name.All(char.IsAsciiDigit))
        && IsDate(next.ElementAtOrDefault(only.Position) ?? "");

    private bool IsDateHeading(string text) => dateKeys.Contains(Headings.Key(text, out _));

    private bool MayHeadDates(string label) => label.Length == 0 || IsDateHeading(label);

    private bool IsIndexRow(HeaderLevel row) =>
        row.Names.Length == 0
        && (IsDateHeading(row.Label) || Headings.Key(row.Label, out _) is "dates" or "datetime" or "timestamp");

    /// <summary>A ticker may be a number, as 7203 is, but only a label such as "Ticker" tells it from data.</summary>
    private bool IsLevel(HeaderLevel row) =>
        row.Names is [not "", ..]
        && !IsDate(row.Label)
        && !row.Names.Any(IsDateHeading)
        && (row.HasLevelLabel || !row.Names.Any(IsValue));

    private bool MayBeLevels(HeaderLevel upper, HeaderLevel lower) =>
        IsLevel(upper) && IsLevel(lower) && !lower.HasBlanks && upper.Names.Length <= lower.Names.Length;

    private bool AreSurelyLevels(HeaderLevel upper, HeaderLevel lower)
    {
        // Under a title, a row that starts with the date's heading is the whole header, unless its names repeat.
        if (IsDateHeading(lower.Label))
            return HasFields(upper, lower) && (lower.HasRepeats || (upper.Label.Length == 0 && upper.FieldScore > 0));

        var upperFits = MayHeadDates(upper.Label) || upper.HasLevelLabel;
        var lowerFits = lower.Label.Length == 0 || lower.HasLevelLabel;
        return upperFits && lowerFits && (HasFields(upper, lower) || upper.HasRepeats);
    }

    /// <param name="width">How many cells the rows have, with any spare separators.</param>
    private Header Merge(StackedNames stacked, int firstLine, int lastLine, int width)
    {
        string[] cells = [date.Name, .. stacked.Names, .. Enumerable.Repeat("", width - 1 - stacked.Names.Length)];
        return new Header(cells, lastLine, layout, stacked) { FirstLine = firstLine, IsConfirmed = true };
    }
}
