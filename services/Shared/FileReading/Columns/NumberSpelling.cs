using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Mpi.FileReading;

/// <summary>What is known about how a number was written. One byte is stored for each cell.</summary>
[Flags]
internal enum NumberTraits : byte
{
    Blank = 0,
    Filled = 1,
    Percent = 2,

    /// <summary>The spelling was read with a decimal point.</summary>
    Point = 4,

    /// <summary>The spelling was read with a decimal comma.</summary>
    Comma = 8,

    /// <summary>The mark could also be a thousands separator, as in 1,234.</summary>
    Ambiguous = 16,
}

/// <summary>
/// Parses one number, and reports what its spelling shows about the column's decimal mark. There are three parsers,
/// from fastest to most general: <see cref="TryParseShort"/>, <see cref="TryParsePlain"/> and
/// <see cref="TryParseDecorated"/>.
/// </summary>
internal static class NumberSpelling
{
    private const int MaxLength = 100;

    // With at most this many digits, both the digits and the power of ten are exact doubles, so one division gives the
    // correctly rounded value.
    private const int MaxExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17];

    /// <param name="percent">Whether to read the number as a percentage even if it has no % sign.</param>
    /// <param name="useVersion1Rules">Whether to accept only the currency signs that version 1 accepted.</param>
    /// <param name="currency">The currency that the text names, if any.</param>
    public static bool TryParse(
        ReadOnlySpan<char> text,
        bool percent,
        bool useVersion1Rules,
        out double value,
        out NumberTraits traits,
        out string? currency
    )
    {
        currency = null;
        return TryParsePlain(text, percent, out value, out traits)
            || TryParseDecorated(text, percent, useVersion1Rules, out value, out traits, out currency);
    }

    /// <summary>
    /// Parses a number of one or two digits, which covers most weights. It does not branch on the length, because the
    /// processor could not predict that branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParseShort(ReadOnlySpan<byte> text, out int value)
    {
        value = 0;
        if ((uint)(text.Length - 1) > 1)
            return false;

        var (first, last) = (text[0] - '0', text[^1] - '0');
        value = (first * 10 * (text.Length - 1)) + last;
        return (uint)first <= 9 && (uint)last <= 9;
    }

    /// <summary>
    /// Parses the form that nearly every cell has: an optional minus sign, digits with at most one decimal mark, and an
    /// optional % sign. It accepts bytes or characters.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParsePlain<T>(ReadOnlySpan<T> text, bool percent, out double value, out NumberTraits traits)
        where T : IBinaryInteger<T>
    {
        (value, traits) = (0, default);
        if (text.IsEmpty)
            return false;

        var signLength = ToChar(text[0]) == '-' ? 1 : 0;
        var body = text[signLength..];
        if (ToChar(text[^1]) == '%')
        {
            percent = true;
            body = body[..^1];
        }

        var (digits, mark) = (0L, -1);
        for (var i = 0; i < body.Length; i++)
        {
            if (char.IsAsciiDigit(ToChar(body[i])))
                digits = (digits * 10) + (ToChar(body[i]) - '0');
            else if (mark < 0 && ToChar(body[i]) is '.' or ',')
                mark = i;
            else
                return false;
        }

        var digitCount = body.Length - (mark < 0 ? 0 : 1);
        if (digitCount is 0 or > MaxExactDigits)
            return false;

        var decimals = mark < 0 ? 0 : body.Length - mark - 1;
        var sign = 1 - (2 * signLength);
        value = digits * sign / PowersOfTen[decimals + (percent ? 2 : 0)];
        traits = BaseTraits(percent) | (mark < 0 ? 0 : TraitOfMark(ToChar(body[mark])));
        if (!percent && MayBeThousandsSeparator(ToChar(body[0]), body.Length, mark))
            traits |= NumberTraits.Ambiguous;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static char ToChar<T>(T unit)
        where T : IBinaryInteger<T> => (char)ushort.CreateTruncating(unit);

    /// <summary>
    /// The slow path, for currency signs, brackets, thousands separators, exponents, long numbers and non-ASCII
    /// characters.
    /// </summary>
    private static bool TryParseDecorated(
        ReadOnlySpan<char> text,
        bool percent,
        bool useVersion1Rules,
        out double value,
        out NumberTraits traits,
        out string? currency
    )
    {
        (value, traits, currency) = (0, default, null);
        if (text.Length > MaxLength)
            return false;

        Span<char> normalized = stackalloc char[text.Length];
        for (var i = 0; i < text.Length; i++)
            normalized[i] = NormalizeCharacter(text[i]);

        var (first, last) = (normalized.IndexOfAnyInRange('0', '9'), normalized.LastIndexOfAnyInRange('0', '9'));
        if (first < 0)
            return false;
        if (first > 0 && normalized[first - 1] is '.' or ',')
            first--;
        if (!TryReadAffixes(normalized[..first], normalized[(last + 1)..], out var negative, ref percent, out var unit))
            return false;
        if (unit is not ("" or "%"))
        {
            currency = CurrencySigns.CurrencyOf(unit);
            if (currency is null || (useVersion1Rules && !CurrencySigns.IsInVersion1(unit)))
                return false;
        }

        var body = normalized[first..(last + 1)];
        var exponentAt = body.IndexOfAny('e', 'E');
        var exponent = 0;
        if (exponentAt >= 0 && !TryParseExponent(body[(exponentAt + 1)..], out exponent))
            return false;

        body = exponentAt < 0 ? body : body[..exponentAt];
        if (!TryFindMark(body, out var mark, out traits))
            return false;
        if (!percent && exponentAt < 0 && MayBeThousandsSeparator(body[0], body.Length, mark))
            traits |= NumberTraits.Ambiguous;

        traits |= BaseTraits(percent);
        return TryEvaluate(body, mark, exponent - (percent ? 2 : 0), negative, out value);
    }

    private static bool TryParseExponent(ReadOnlySpan<char> text, out int exponent) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, null, out exponent) && exponent is > -999 and < 999;

    /// <summary>
    /// Reads the text before and after the digits. It may hold one plus or minus sign or one pair of brackets (a
    /// negative amount), and one % sign or currency.
    /// </summary>
    private static bool TryReadAffixes(
        ReadOnlySpan<char> before,
        ReadOnlySpan<char> after,
        out bool negative,
        scoped ref bool percent,
        out ReadOnlySpan<char> unit
    )
    {
        unit = default;
        var brackets = before.Count('(');
        negative = brackets > 0 || before.Contains('-') || after.Contains('-');
        percent |= before.Contains('%') || after.Contains('%');
        var signs = brackets + before.Count('-') + before.Count('+') + after.Count('-') + after.Count('+');
        if (signs > 1 || after.Count(')') != brackets)
            return false;

        // A leading apostrophe is how Excel is told to keep a cell as text.
        before = before.TrimStart('\'').Trim(" +-(");
        after = after.Trim(" +-)");
        unit = before.IsEmpty ? after : before;
        return (before.IsEmpty || after.IsEmpty) && before is not CurrencySigns.Pence;
    }

    /// <summary>
    /// Finds the position of the decimal mark (-1 if there is none), and checks that any other marks are thousands
    /// separators. Indian grouping in lakhs and crores, as in 12,34,567, is accepted.
    /// </summary>
    private static bool TryFindMark(ReadOnlySpan<char> body, out int mark, out NumberTraits traits)
    {
        mark = body.LastIndexOfAny('.', ',');
        if (mark >= 0 && body.Count(body[mark]) > 1)
            mark = -1;

        traits = mark < 0 ? 0 : TraitOfMark(body[mark]);
        var whole = mark < 0 ? body : body[..mark];
        if (mark >= 0 && body[(mark + 1)..].ContainsAnyExceptInRange('0', '9'))
            return false;

        var firstSeparator = whole.IndexOfAnyExceptInRange('0', '9');
        if (firstSeparator < 0)
            return true;

        var separator = whole[firstSeparator];
        if (separator is not (',' or '.' or ' ' or '\'') || firstSeparator is 0 or > 3 || whole[0] == '0')
            return false;

        traits |= separator switch
        {
            ',' => NumberTraits.Point,
            '.' => NumberTraits.Comma,
            _ => 0,
        };
        var groups = whole[(firstSeparator + 1)..];
        foreach (var range in groups.Split(separator))
        {
            var lakhs =
                separator == ',' && firstSeparator < 3 && groups[range].Length == 2 && range.End.Value < groups.Length;
            if ((groups[range].Length != 3 && !lakhs) || groups[range].ContainsAnyExceptInRange('0', '9'))
                return false;
        }

        return true;
    }

    /// <summary>Rewrites the number in invariant form and lets the runtime parse it, with correct rounding.</summary>
    private static bool TryEvaluate(ReadOnlySpan<char> body, int mark, int exponent, bool negative, out double value)
    {
        Span<char> plain = stackalloc char[MaxLength + 8];
        var length = 0;
        for (var i = 0; i < body.Length; i++)
        {
            if (i == mark || char.IsAsciiDigit(body[i]))
                plain[length++] = i == mark ? '.' : body[i];
        }

        plain[length++] = 'E';
        exponent.TryFormat(plain[length..], out var written, provider: CultureInfo.InvariantCulture);
        var parsed = double.TryParse(
            plain[..(length + written)],
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out value
        );
        // Subtracting from zero, unlike negation, does not produce negative zero.
        value = negative ? 0 - value : value;
        return parsed && double.IsFinite(value);
    }

    /// <summary>
    /// Whether the mark could be a thousands separator: it has one to three digits before it, with no leading zero, and
    /// exactly three after it.
    /// </summary>
    private static bool MayBeThousandsSeparator(char first, int length, int mark) =>
        mark is >= 1 and <= 3 && length == mark + 4 && first != '0';

    private static NumberTraits TraitOfMark(char mark) => mark == '.' ? NumberTraits.Point : NumberTraits.Comma;

    private static NumberTraits BaseTraits(bool percent) =>
        percent ? NumberTraits.Filled | NumberTraits.Percent : NumberTraits.Filled;

    private static char NormalizeCharacter(char character) =>
        character switch
        {
            '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
            '\u2019' => '\'',
            _ => char.IsWhiteSpace(character) ? ' ' : CellText.Narrow(character),
        };
}
