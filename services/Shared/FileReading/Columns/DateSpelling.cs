using System.Globalization;
using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>
/// All the dates that one cell's text could mean. <see cref="DateConvention"/> chooses among them for the whole column.
/// Text that is not a date gives the default value.
/// </summary>
internal readonly partial record struct DateSpelling
{
    private const int MaxLength = 64;

    // English, French and German. A name may be shortened to three or more letters, if it then fits only one month.
    private static readonly string[][] MonthNames =
    [
        ["january", "janvier", "januar"],
        ["february", "février", "fevrier", "februar"],
        ["march", "mars", "märz", "mrz"],
        ["april", "avril"],
        ["may", "mai"],
        ["june", "juin", "juni"],
        ["july", "juillet", "juli"],
        ["august", "août", "aout"],
        ["september", "septembre"],
        ["october", "octobre", "oktober"],
        ["november", "novembre"],
        ["december", "décembre", "dezember"],
    ];

    /// <summary>The date, when the spelling allows only one order.</summary>
    public DateOnly? Unambiguous { get; private init; }

    /// <summary>The month's last day, when no day is written.</summary>
    public DateOnly? MonthOnly { get; private init; }

    public DateOnly? DayFirst { get; private init; }

    public DateOnly? MonthFirst { get; private init; }

    /// <summary>The reading as year, month and day, when the year has two digits.</summary>
    public DateOnly? YearFirst { get; private init; }

    /// <summary>The day and the month both have two digits, as in DD/MM/YYYY.</summary>
    public bool IsPadded { get; private init; }

    /// <summary>A spreadsheet's date serial number, which counts days. See <see cref="FromSerial"/>.</summary>
    public int? Serial { get; private init; }

    public static DateSpelling Parse(string spelling)
    {
        if (spelling.Length > MaxLength)
            return default;

        var text = Normalize(spelling);
        if (SerialPattern().IsMatch(text))
            return new() { Serial = ParseInt(text[..5]) };

        return SplitFields(text) switch
        {
            [var digits] when IsNumber(digits) => FromDigits(digits),
            [{ Length: 4 } year, "m", var month] => new() { MonthOnly = LastDay(year, month) },
            [{ Length: 4 } year, var month] when IsNumber(year) => new() { MonthOnly = LastDay(year, month) },
            [var month, var year] when year.Length == 4 || !IsNumber(month) => new()
            {
                MonthOnly = LastDay(year, month),
            },
            [{ Length: 4 } year, var month, var day] when IsNumber(year) => new()
            {
                Unambiguous = DateOrNull(year, month, day),
            },
            [var month, var day, var year] when !IsNumber(month) => new()
            {
                Unambiguous = DateOrNull(year, month, day),
            },
            [var day, var month, var year] when !IsNumber(month) => new()
            {
                Unambiguous = DateOrNull(year, month, day),
            },
            [var first, var second, var third] => FromFields(first, second, third),
            _ => default,
        };
    }

    /// <summary>
    /// Whether the text ends with 23:00 and a time zone. That is usually midnight of the next day, converted from a
    /// zone one hour to the east.
    /// </summary>
    public static bool IsHourBeforeMidnight(string spelling) =>
        spelling.Length <= MaxLength && spelling.Contains(':') && HourBeforeMidnight().IsMatch(Normalize(spelling));

    /// <summary>For a day past the end of its month, such as 31/09/2026, gives that month's last day.</summary>
    public static DateOnly? MonthOfMissingDay(string spelling)
    {
        if (spelling.Length > MaxLength)
            return null;

        return SplitFields(Normalize(spelling)) switch
        {
            [{ Length: 8 } digits] => LastDayIfExceeded(digits[..4], digits[4..6], digits[6..])
                ?? LastDayIfExceeded(digits[4..], digits[2..4], digits[..2]),
            [{ Length: 4 } year, var month, var day] when IsNumber(year) => LastDayIfExceeded(year, month, day),
            [var first, var second, var year] => LastDayIfExceeded(year, second, first)
                ?? LastDayIfExceeded(year, first, second),
            _ => null,
        };

        static DateOnly? LastDayIfExceeded(string year, string month, string day) =>
            IsNumber(day) && day.Length == 2 && LastDay(year, month) is { } last && ParseInt(day) > last.Day
                ? last
                : null;
    }

    /// <summary>
    /// Converts a spreadsheet's serial number to a date. Day 0 is 1 January 1904 in the 1904 system. In the 1900 system
    /// it is 30 December 1899, which is right for every date after Excel's fictitious 29 February 1900.
    /// </summary>
    public static DateOnly FromSerial(int serial, bool uses1904DateSystem) =>
        (uses1904DateSystem ? new DateOnly(1904, 1, 1) : new DateOnly(1899, 12, 30)).AddDays(serial);

    private static string Normalize(string spelling) => CellText.Clean(spelling).TrimStart('\'').ToLowerInvariant();

    /// <summary>
    /// Splits a date into its runs of digits and of letters, ignoring any weekday or time. Returns none if the text
    /// does not look like a date.
    /// </summary>
    private static string[] SplitFields(string text)
    {
        var date = IgnoredParts().Replace(text, "");
        return DatePattern().IsMatch(date) ? [.. FieldPattern().Matches(date).Select(match => match.Value)] : [];
    }

    private static DateSpelling FromDigits(string digits) =>
        digits.Length switch
        {
            8 when DateOrNull(digits[..4], digits[4..6], digits[6..]) is { } date => new() { Unambiguous = date },
            8 => FromFields(digits[..2], digits[2..4], digits[4..]),
            6 => new() { MonthOnly = LastDay(digits[..4], digits[4..]) },
            _ => default,
        };

    private static DateSpelling FromFields(string first, string second, string third) =>
        new()
        {
            DayFirst = DateOrNull(third, second, first),
            MonthFirst = DateOrNull(third, first, second),
            YearFirst = DateOrNull(first, second, third),
            IsPadded = first.Length == 2 && second.Length == 2,
        };

    private static DateOnly? LastDay(string year, string month) =>
        DateOrNull(year, month, "1")?.AddMonths(1).AddDays(-1);

    private static DateOnly? DateOrNull(string yearText, string monthText, string dayText)
    {
        if (!IsNumber(yearText) || !IsNumber(dayText) || yearText.Length is not (2 or 4) || dayText.Length > 2)
            return null;

        var (year, month, day) = (ParseInt(yearText), MonthNumber(monthText), ParseInt(dayText));
        if (yearText.Length == 2)
            year += year < 50 ? 2000 : 1900;

        var valid =
            year is >= 1800 and < 2200
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(year, month);
        return valid ? new DateOnly(year, month, day) : null;
    }

    /// <returns>The month's number, or 0 if the text does not name exactly one month.</returns>
    private static int MonthNumber(string text)
    {
        if (IsNumber(text))
            return text.Length <= 2 ? ParseInt(text) : 0;
        if (text.Length < 3)
            return 0;

        var first = Array.FindIndex(MonthNames, Fits);
        return first == Array.FindLastIndex(MonthNames, Fits) ? first + 1 : 0;

        bool Fits(string[] names) => names.Any(name => name.StartsWith(text, StringComparison.Ordinal));
    }

    private static bool IsNumber(string field) => char.IsAsciiDigit(field[0]);

    private static int ParseInt(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    // Five-digit serial numbers, which cover 1927 to 2091. A smaller number is more likely a year or a mistake.
    [GeneratedRegex(@"^[1-6][0-9]{4}([.,][0-9]+)?$")]
    private static partial Regex SerialPattern();

    // The parts to ignore: a weekday, an ordinal suffix, a time of day with its zone, and the ".0" after digits that
    // were saved as a number.
    [GeneratedRegex(
        @"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=[0-9])(st|nd|rd|th)\b( of)?"
            + @"|(,? |t|:)[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)? ?([ap]m)? ?(z|utc|gmt|bst|[+-][0-9]{2}(:?[0-9]{2})?)?$"
            + @"|(?<=^[0-9]+)\.0+$"
    )]
    private static partial Regex IgnoredParts();

    [GeneratedRegex(
        @"([ t]|[0-9]{4}:)(23:00(:00([.,]0+)?)?|11:00(:00([.,]0+)?)? ?pm)" + @" ?(z|utc|gmt|[+-][0-9]{2}(:?[0-9]{2})?)$"
    )]
    private static partial Regex HourBeforeMidnight();

    [GeneratedRegex(@"^[0-9\p{L}][0-9\p{L} ,./'\u2010-\u2014-]*$")]
    private static partial Regex DatePattern();

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex FieldPattern();
}
