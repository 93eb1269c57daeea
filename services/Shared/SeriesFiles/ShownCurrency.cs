namespace Mpi.SeriesFiles;

/// <summary>Compares the currency that a cell shows with the one that it should be in.</summary>
internal static class ShownCurrency
{
    public const string Rule = "currency-mismatch";
    public const string Pence = "GBX";

    private const string Dollar = "$";

    private static readonly string[] Dollars = ["USD", "CAD", "AUD", "NZD", "HKD", "SGD"];

    /// <summary>GBX in any case, and GBp in exactly that case, are pence sterling.</summary>
    public static bool IsPence(string? code) => code is "GBp" || Names.Match(code, Pence);

    /// <summary>Whether a shown currency is consistent with the expected one.</summary>
    /// <param name="shown">A currency's code, or a bare dollar sign, which matches any of the listed dollars.</param>
    public static bool Matches(string shown, string code) =>
        shown == code || (shown == Dollar && Dollars.Contains(code));

    /// <summary>The code of a shown currency. Pence are sterling, and a bare dollar sign is the US dollar.</summary>
    public static string CodeOf(string shown) =>
        shown switch
        {
            Pence => "GBP",
            Dollar => "USD",
            _ => shown,
        };
}
