using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Mpi.FileReading;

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

    /// <summary>The mark, as in 1,234, may instead set off thousands.</summary>
    Ambiguous = 16,
}

/// <summary>Reads one number and says what its spelling proves about the column's decimal mark.</summary>
internal static class NumberSpelling
{
    private const int MaxLength = 100;

    // Up to here the digits and the power of ten are exact doubles, so one division gives the correctly rounded value.
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17];

    /// <param name="asVersion1">Whether to take only the currency signs that version 1 took.</param>
    /// <param name="currency">The currency that the text names, if any.</param>
    public static bool TryParse(
        ReadOnlySpan<char> text,
        bool percent,
        bool asVersion1,
        out double value,
        out NumberTraits traits,
        out string? currency
    )
    {
        currency = null;
        return TryParsePlain(text, percent, out value, out traits)
            || TryParseDecorated(text, percent, asVersion1, out value, out traits, out currency);
    }

    /// <summary>One or two digits, as most weights have. It does not branch on which, since that cannot be predicted.</summary>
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

    /// <summary>The spelling of nearly every cell: a minus sign, digits with one mark, a % sign. It takes bytes or characters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParsePlain<T>(ReadOnlySpan<T> text, bool percent, out double value, out NumberTraits traits)
        where T : IBinaryInteger<T>
    {
        (value, traits) = (0, default);
        if (text.IsEmpty)
            return false;

        var minus = Code(text[0]) == '-' ? 1 : 0;
        var body = text[minus..];
        if (Code(text[^1]) == '%')
        {
            percent = true;
            body = body[..^1];
        }

        var (digits, mark) = (0L, -1);
        for (var i = 0; i < body.Length; i++)
        {
            if (char.IsAsciiDigit(Code(body[i])))
                digits = (digits * 10) + (Code(body[i]) - '0');
            else if (mark < 0 && Code(body[i]) is '.' or ',')
                mark = i;
            else
                return false;
        }

        if (body.Length - (mark < 0 ? 0 : 1) is 0 or > ExactDigits)
            return false;

        var decimals = mark < 0 ? 0 : body.Length - mark - 1;
        value = digits * (1 - (2 * minus)) / PowersOfTen[decimals + (percent ? 2 : 0)];
        traits = Basic(percent) | (mark < 0 ? 0 : Proves(Code(body[mark])));
        if (!percent && MayGroup(Code(body[0]), body.Length, mark))
            traits |= NumberTraits.Ambiguous;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static char Code<T>(T unit)
        where T : IBinaryInteger<T> => (char)ushort.CreateTruncating(unit);

    private static bool TryParseDecorated(
        ReadOnlySpan<char> text,
        bool percent,
        bool asVersion1,
        out double value,
        out NumberTraits traits,
        out string? currency
    )
    {
        (value, traits, currency) = (0, default, null);
        if (text.Length > MaxLength)
            return false;

        Span<char> narrow = stackalloc char[text.Length];
        for (var i = 0; i < text.Length; i++)
            narrow[i] = Simplify(text[i]);

        var (first, last) = (narrow.IndexOfAnyInRange('0', '9'), narrow.LastIndexOfAnyInRange('0', '9'));
        if (first < 0)
            return false;
        if (first > 0 && narrow[first - 1] is '.' or ',')
            first--;
        if (!TryReadAffixes(narrow[..first], narrow[(last + 1)..], out var negative, ref percent, out var unit))
            return false;
        if (unit is not ("" or "%"))
        {
            currency = CurrencySigns.CurrencyOf(unit);
            if (currency is null || (asVersion1 && !CurrencySigns.IsInVersion1(unit)))
                return false;
        }

        var body = narrow[first..(last + 1)];
        var (exponent, e) = (0, body.IndexOfAny('e', 'E'));
        if (
            e >= 0
            && !(
                int.TryParse(body[(e + 1)..], NumberStyles.AllowLeadingSign, null, out exponent)
                && exponent is > -999 and < 999
            )
        )
            return false;

        body = e < 0 ? body : body[..e];
        if (!TryFindMark(body, out var mark, out traits))
            return false;
        if (!percent && e < 0 && MayGroup(body[0], body.Length, mark))
            traits |= NumberTraits.Ambiguous;

        traits |= Basic(percent);
        return TryEvaluate(body, mark, exponent - (percent ? 2 : 0), negative, out value);
    }

    /// <summary>Around the digits there may be one sign or pair of brackets, and one % sign or currency.</summary>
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

    /// <summary>Finds the decimal mark, or -1, and checks that any other marks set off thousands (or lakhs and crores).</summary>
    private static bool TryFindMark(ReadOnlySpan<char> body, out int mark, out NumberTraits traits)
    {
        mark = body.LastIndexOfAny('.', ',');
        if (mark >= 0 && body.Count(body[mark]) > 1)
            mark = -1;

        traits = mark < 0 ? 0 : Proves(body[mark]);
        var whole = mark < 0 ? body : body[..mark];
        if (mark >= 0 && body[(mark + 1)..].ContainsAnyExceptInRange('0', '9'))
            return false;

        var firstGap = whole.IndexOfAnyExceptInRange('0', '9');
        if (firstGap < 0)
            return true;

        var gap = whole[firstGap];
        if (gap is not (',' or '.' or ' ' or '\'') || firstGap is 0 or > 3 || whole[0] == '0')
            return false;

        traits |= gap switch
        {
            ',' => NumberTraits.Point,
            '.' => NumberTraits.Comma,
            _ => 0,
        };
        var groups = whole[(firstGap + 1)..];
        foreach (var range in groups.Split(gap))
        {
            var lakhs = gap == ',' && firstGap < 3 && groups[range].Length == 2 && range.End.Value < groups.Length;
            if ((groups[range].Length != 3 && !lakhs) || groups[range].ContainsAnyExceptInRange('0', '9'))
                return false;
        }

        return true;
    }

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
        value = negative ? 0 - value : value;
        return parsed && double.IsFinite(value);
    }

    private static bool MayGroup(char first, int length, int mark) =>
        mark is >= 1 and <= 3 && length == mark + 4 && first != '0';

    private static NumberTraits Proves(char mark) => mark == '.' ? NumberTraits.Point : NumberTraits.Comma;

    private static NumberTraits Basic(bool percent) =>
        percent ? NumberTraits.Filled | NumberTraits.Percent : NumberTraits.Filled;

    private static char Simplify(char character) =>
        character switch
        {
            '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
            '\u2019' => '\'',
            _ => char.IsWhiteSpace(character) ? ' ' : CellText.Narrow(character),
        };
}
