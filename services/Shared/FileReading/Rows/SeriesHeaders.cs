namespace Mpi.FileReading;

/// <summary>Detects series file headers that span several rows, or that only the row below confirms.</summary>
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

    /// <summary>Returns the header that starts at <paramref name="row"/>, or else the row itself.</summary>
    /// <param name="following">A row that was consumed but is not part of the header. It is the next candidate.</param>
    public Header Extend(Header row, RowCursor cursor, out Header? following)
    {
        following = null;
        if (cursor.Peek() is not { } next)
            return row;

        var (upper, lower) = (new HeaderLevel(row.Cells), new HeaderLevel(next));
        // One level, followed by an index row.
        if (IsLevel(upper) && !upper.HasBlanks && !IsDateHeading(upper.Label) && IsIndexRow(lower))
        {
            cursor.MoveNext();
            return Merge(StackedNames.Of(upper), row.Line, cursor.Rows.Line, row.Cells.Length);
        }

        if (
            cursor.Rows.Line != row.Line + 1
            || !MayBeLevels(upper, lower)
            || UnitsRow.IsMatch(next, useVersion1Rules: false)
        )
            return IsSingleSeriesHeader(row, next) ? row.Confirmed() : row;

        // If either row could be an ordinary header, merge them only when they are clearly two levels.
        var mayBeOrdinary = MayBeDateHeading(upper.Label) || MayBeDateHeading(lower.Label);
        if (mayBeOrdinary && !AreClearlyLevels(upper, lower))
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
        NumberSpelling.TryParse(text, percent: false, useVersion1Rules: false, out _, out _, out _)
        || CellText.IsSpreadsheetError(text)
        || text.ToUpperInvariant() is "NA" or "NAN" or "N/A" or "NULL" or "." or "-";

    /// <summary>
    /// Whether a row such as "Date,X", which looks like a label and a value, is a header because a date follows it.
    /// </summary>
    private static bool IsSingleSeriesHeader(Header row, string[] next) =>
        row is { IsComplete: false, Matches: [var only], Names: [_, var name] }
        && (!IsDate(name) || name.All(char.IsAsciiDigit))
        && IsDate(next.ElementAtOrDefault(only.Position) ?? "");

    private bool IsDateHeading(string text) => dateKeys.Contains(Headings.Key(text, out _));

    private bool MayBeDateHeading(string label) => label.Length == 0 || IsDateHeading(label);

    /// <summary>Whether the row holds nothing but the name of the date column, as in "Date,,".</summary>
    private bool IsIndexRow(HeaderLevel row) =>
        row.Names.Length == 0
        && (IsDateHeading(row.Label) || Headings.Key(row.Label, out _) is "dates" or "datetime" or "timestamp");

    /// <summary>
    /// Whether the row could be a header level. A ticker may be a number, such as 7203, but then only a label such as
    /// "Ticker" distinguishes the row from data.
    /// </summary>
    private bool IsLevel(HeaderLevel row) =>
        row.Names is [not "", ..]
        && !IsDate(row.Label)
        && !row.Names.Any(IsDateHeading)
        && (row.HasLevelLabel || !row.Names.Any(IsValue));

    private bool MayBeLevels(HeaderLevel upper, HeaderLevel lower) =>
        IsLevel(upper) && IsLevel(lower) && !lower.HasBlanks && upper.Names.Length <= lower.Names.Length;

    private bool AreClearlyLevels(HeaderLevel upper, HeaderLevel lower)
    {
        // A row that starts with the date heading is normally the whole header, with a title above it. It is a level
        // only if its names repeat, or if the row above has fields and no label.
        if (IsDateHeading(lower.Label))
            return HasFields(upper, lower) && (lower.HasRepeats || (upper.Label.Length == 0 && upper.FieldScore > 0));

        var upperFits = MayBeDateHeading(upper.Label) || upper.HasLevelLabel;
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
