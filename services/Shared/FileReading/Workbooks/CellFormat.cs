using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>How a number format displays a number, as far as that affects its meaning.</summary>
internal enum NumberDisplay : byte
{
    Plain,

    /// <summary>0.0123 is shown as 1.23%.</summary>
    Percentage,

    /// <summary>1.23 is shown as 1.23%, because the sign is quoted text.</summary>
    PercentSign,
    Date,

    /// <summary>A date shown without its day, such as Mar-25.</summary>
    Month,
}

/// <summary>What a number format says about a cell's meaning (ECMA-376 part 1, 18.8.30 and 18.8.31).</summary>
/// <param name="Digits">The width to which a format such as 00000 pads a reference with zeros.</param>
/// <param name="Currency">The currency sign or code that the format shows.</param>
internal readonly partial record struct CellFormat(NumberDisplay Display, int Digits = 0, string? Currency = null)
{
    public const int MaxLength = 255;

    private const int MaxDigits = 20;

    /// <summary>The format for one of the built-in ids of ECMA-376 part 1, 18.8.30.</summary>
    public static CellFormat BuiltIn(int id) =>
        new(
            id switch
            {
                9 or 10 => NumberDisplay.Percentage,
                17 => NumberDisplay.Month,
                14 or 15 or 16 or 22 or (>= 27 and <= 31) or 36 or (>= 50 and <= 58) => NumberDisplay.Date,
                _ => NumberDisplay.Plain,
            }
        );

    /// <summary>
    /// Parses a format that has both an id and a code. The built-in currency formats get no currency, because Excel
    /// shows them in its user's own currency whatever code the file has.
    /// </summary>
    public static CellFormat Parse(int id, string code) =>
        id is (>= 5 and <= 8) or (>= 41 and <= 44) ? Parse(code) with { Currency = null } : Parse(code);

    /// <summary>SpreadsheetML and Excel's HTML give the common formats by name instead of by code.</summary>
    public static CellFormat ParseNameOrCode(string format) =>
        format.ToUpperInvariant() switch
        {
            "PERCENT" => new(NumberDisplay.Percentage),
            "GENERAL DATE" or "LONG DATE" or "MEDIUM DATE" or "SHORT DATE" => new(NumberDisplay.Date),
            "EURO CURRENCY" => new(NumberDisplay.Plain, Currency: "€"),
            "GENERAL NUMBER" or "FIXED" or "STANDARD" or "SCIENTIFIC" or "CURRENCY" => default,
            "LONG TIME" or "MEDIUM TIME" or "SHORT TIME" or "YES/NO" or "TRUE/FALSE" or "ON/OFF" => default,
            _ => Parse(format),
        };

    public static CellFormat Parse(string code)
    {
        if (code.Length > MaxLength)
            return default;
        if (code.Length <= MaxDigits && !code.AsSpan().ContainsAnyExcept('0'))
            return new(NumberDisplay.Plain, code.Length);

        var symbols = Literals().Replace(code, "").ToLowerInvariant().Replace("general", "", StringComparison.Ordinal);
        var display = DisplayOf(code, symbols);
        return new(display, Currency: display == NumberDisplay.Plain ? CurrencyMark.InFormat(code) : null);
    }

    /// <param name="symbols">The code in lower case, without its literal text.</param>
    private static NumberDisplay DisplayOf(string code, string symbols)
    {
        if (symbols.Contains('%'))
            return NumberDisplay.Percentage;
        if (symbols.Contains('d'))
            return NumberDisplay.Date;
        if (symbols.Contains('y'))
            return NumberDisplay.Month;

        var showsLiteralPercent = code.Contains('%') && Padding().Replace(code, "").Contains('%');
        return showsLiteralPercent ? NumberDisplay.PercentSign : NumberDisplay.Plain;
    }

    // Quoted text, escaped characters, padding, and bracketed colours, conditions and locales.
    [GeneratedRegex(
        """
            "[^"]*"|[\\_*].|\[[^\]]*\]
            """
    )]
    private static partial Regex Literals();

    [GeneratedRegex("[_*].")]
    private static partial Regex Padding();
}
