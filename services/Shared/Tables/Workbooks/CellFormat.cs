using System.Text.RegularExpressions;

namespace Mpi.Tables;

internal enum Display : byte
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
internal readonly partial record struct CellFormat(Display Display, int Digits = 0)
{
    private const int MaxLength = 255;
    private const int MaxDigits = 20;

    public static CellFormat BuiltIn(int id) => new(id switch
    {
        9 or 10 => Display.Percentage,
        17 => Display.Month,
        14 or 15 or 16 or 22 or (>= 27 and <= 31) or 36 or (>= 50 and <= 58) => Display.Date,
        _ => Display.Plain,
    });

    public static CellFormat Parse(string code)
    {
        if (code.Length > MaxLength)
            return default;
        if (code.Length <= MaxDigits && !code.AsSpan().ContainsAnyExcept('0'))
            return new(Display.Plain, code.Length);

        var symbols = Literals().Replace(code, "").ToLowerInvariant().Replace("general", "", StringComparison.Ordinal);
        return new(symbols.Contains('%') ? Display.Percentage
            : symbols.Contains('d') ? Display.Date
            : symbols.Contains('y') ? Display.Month
            : code.Contains('%') && Padding().Replace(code, "").Contains('%') ? Display.PercentSign
            : Display.Plain);
    }

    // Quoted text, escaped characters, padding, and bracketed colours, conditions and locales.
    [GeneratedRegex("""
        "[^"]*"|[\\_*].|\[[^\]]*\]
        """)]
    private static partial Regex Literals();

    [GeneratedRegex("[_*].")]
    private static partial Regex Padding();
}
