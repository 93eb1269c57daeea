namespace Mpi.FileReading;

/// <summary>A row directly under the header that gives each column's unit, such as "(%)" or "GBP".</summary>
internal static class UnitsRow
{
    public static bool IsMatch(string[] cells, bool useVersion1Rules) =>
        Array.TrueForAll(cells, cell => IsVersion1Unit(cell) || (!useVersion1Rules && CurrencyOf(cell) is not null));

    public static bool IsPercent(string cell) => WithoutBrackets(cell) == "%";

    /// <summary>
    /// The currency that the cell names, if any. It is looked up as written before it is upper-cased, because GBp
    /// (pence) in capitals would be GBP (pounds).
    /// </summary>
    public static string? CurrencyOf(string cell) =>
        CurrencySigns.CurrencyOf(WithoutBrackets(cell))
        ?? CurrencySigns.CurrencyOf(WithoutBrackets(cell).ToUpperInvariant());

    private static bool IsVersion1Unit(string cell) =>
        WithoutBrackets(cell).ToUpperInvariant()
            is ""
                or "-"
                or "%"
                or "£"
                or "$"
                or "€"
                or "GBP"
                or "USD"
                or "EUR"
                or "DD/MM/YYYY";

    private static string WithoutBrackets(string cell) => cell.Trim('(', ')', '[', ']');
}
