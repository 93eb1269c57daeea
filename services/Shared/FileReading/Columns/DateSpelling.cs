using System.Globalization;
using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>Every date that one spelling could mean. The column chooses among them.</summary>
internal readonly partial record struct DateSpelling
{
    private const int MaxLength = 64;

    // English, French and German. A name may be cut to any length of three letters or more that fits one month only.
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
    public DateOnly? Certain { get; private init; }

    /// <summary>The month's last day, when no day is written.</summary>
    public DateOnly? Month { get; private init; }

    public DateOnly? DayFirst { get; private init; }

    public DateOnly? MonthFirst { get; private init; }

    /// <summary>The reading as year, month and day, when the year has two digits.</summary>
    public DateOnly? YearFirst { get; private init; }

    /// <summary>The day and the month both have two digits, as in DD/MM/YYYY.</summary>
    public bool IsPadded { get; private init; }

    /// <summary>A spreadsheet's count of days.</summary>
    public int? Serial { get; private init; }

    public static DateSpelling Parse(string spelling)
    {
        if (spelling.Length > MaxLength)
            return default;

        var text = Normalize(spelling);
        if (SerialPattern().IsMatch(text))
            return new() { Serial = Number(text[..5]) };

        return Fields(text) switch
        {
            [var digits] when IsNumber(digits) => FromDigits(digits),
            [{ Length: 4 } year, "m", var month] => new() { Month = LastDay(year, month) },
            [{ Length: 4 } year, var month] when IsNumber(year) => new() { Month = LastDay(year, month) },
            [var month, var year] when year.Length == 4 || !IsNumber(month) => new() { Month = LastDay(year, month) },
            [{ Length: 4 } year, var month, var day] when IsNumber(year) => new() { Certain = Date(year, month, day) },
            [var month, var day, var year] when !IsNumber(month) => new() { Certain = Date(year, month, day) },
            [var day, var month, var year] when !IsNumber(month) => new() { Certain = Date(year, month, day) },
            [var first, var second, var third] => FromFields(first, second, third),
            _ => default,
        };
    }

    /// <summary>Whether the time is 23:00 in a named zone, as midnight one zone to the east is exported.</summary>
    public static bool IsHourBeforeMidnight(string spelling) =>
        spelling.Length <= MaxLength && spelling.Contains(':') && HourBeforeMidnight().IsMatch(Normalize(spelling));

    /// <summary>For a day past the end of its month, such as 31/09/2026, gives that month's last day.</summary>
    public static DateOnly? MonthOfMissingDay(string spelling)
    {
        if (spelling.Length > MaxLength)
            return null;

        return Fields(Normalize(spelling)) switch
        {
            [{ Length: 8 } digits] => Overrun(digits[..4], digits[4..6], digits[6..])
                ?? Overrun(digits[4..], digits[2..4], digits[..2]),
            [{ Length: 4 } year, var month, var day] when IsNumber(year) => Overrun(year, month, day),
            [var first, var second, var year] => Overrun(year, second, first) ?? Overrun(year, first, second),
            _ => null,
        };

        static DateOnly? Overrun(string year, string month, string day) =>
            IsNumber(day) && day.Length == 2 && LastDay(year, month) is { } last && Number(day) > last.Day
                ? last
                : null;
    }

    /// <summary>Day 0 is 30 December 1899 for every date after Excel's fictitious 29 February 1900, or else 1 January 1904.</summary>
    public static DateOnly FromSerial(int serial, bool uses1904) =>
        (uses1904 ? new DateOnly(1904, 1, 1) : new DateOnly(1899, 12, 30)).AddDays(serial);

    private static string Normalize(string spelling) => CellText.Clean(spelling).TrimStart('\'').ToLowerInvariant();

    /// <summary>The runs of digits and of letters in the date itself. Text unlike a date has none.</summary>
    private static string[] Fields(string text)
    {
        var date = Decoration().Replace(text, "");
        return DatePattern().IsMatch(date) ? [.. FieldPattern().Matches(date).Select(match => match.Value)] : [];
    }

    private static DateSpelling FromDigits(string digits) =>
        digits.Length switch
        {
            8 when Date(digits[..4], digits[4..6], digits[6..]) is { } date => new() { Certain = date },
            8 => FromFields(digits[..2], digits[2..4], digits[4..]),
            6 => new() { Month = LastDay(digits[..4], digits[4..]) },
            _ => default,
        };

    private static DateSpelling FromFields(string first, string second, string third) =>
        new()
        {
            DayFirst = Date(third, second, first),
            MonthFirst = Date(third, first, second),
            YearFirst = Date(first, second, third),
            IsPadded = first.Length == 2 && second.Length == 2,
        };

    private static DateOnly? LastDay(string year, string month) => Date(year, month, "1")?.AddMonths(1).AddDays(-1);

    private static DateOnly? Date(string yearText, string monthText, string dayText)
    {
        if (!IsNumber(yearText) || !IsNumber(dayText) || yearText.Length is not (2 or 4) || dayText.Length > 2)
            return null;

        var (year, month, day) = (Number(yearText), MonthNumber(monthText), Number(dayText));
        if (yearText.Length == 2)
            year += year < 50 ? 2000 : 1900;

        var valid =
            year is >= 1800 and < 2200
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(year, month);
        return valid ? new DateOnly(year, month, day) : null;
    }

    private static int MonthNumber(string text)
    {
        if (IsNumber(text) || text.Length < 3)
            return IsNumber(text) && text.Length <= 2 ? Number(text) : 0;

        var first = Array.FindIndex(MonthNames, Fits);
        return first == Array.FindLastIndex(MonthNames, Fits) ? first + 1 : 0;

        bool Fits(string[] names) => names.Any(name => name.StartsWith(text, StringComparison.Ordinal));
    }

    private static bool IsNumber(string field) => char.IsAsciiDigit(field[0]);

    private static int Number(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    // 1927 to 2091. A smaller number is more likely a year or a mistake.
    [GeneratedRegex(@"^[1-6][0-9]{4}([.,][0-9]+)?$")]
    private static partial Regex SerialPattern();

    // A weekday, an ordinal's ending, a time of day with its zone, and the .0 of digits saved as a number.
    [GeneratedRegex(
        @"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=[0-9])(st|nd|rd|th)\b( of)?"
            + @"|(,? |t|:)[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)? ?([ap]m)? ?(z|utc|gmt|bst|[+-][0-9]{2}(:?[0-9]{2})?)?$"
            + @"|(?<=^[0-9]+)\.0+$"
    )]
    private static partial Regex Decoration();

    [GeneratedRegex(
        @"([ t]|[0-9]{4}:)(23:00(:00([.,]0+)?)?|11:00(:00([.,]0+)?)? ?pm)" + @" ?(z|utc|gmt|[+-][0-9]{2}(:?[0-9]{2})?)$"
    )]
    private static partial Regex HourBeforeMidnight();

    [GeneratedRegex(@"^[0-9\p{L}][0-9\p{L} ,./'\u2010-\u2014-]*$")]
    private static partial Regex DatePattern();

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex FieldPattern();
}
