namespace Mpi.FileReading;

/// <summary>A row directly under the header that gives each column's unit, such as "(%)" or "GBP".</summary>
internal static class UnitsRow
{
    public static bool Matches(string[] cells, bool asVersion1) =>
        Array.TrueForAll(cells, cell => IsInVersion1(cell) || (!asVersion1 && CurrencyOf(cell) is not null));

    public static bool IsPercent(string cell) => Bare(cell) == "%";

    /// <summary>The cell is tried as written first, since GBp in capitals would be pounds.</summary>
    public static string? CurrencyOf(string cell) =>
        CurrencySigns.CurrencyOf(Bare(cell)) ?? CurrencySigns.CurrencyOf(Bare(cell).ToUpperInvariant());

    private static bool IsInVersion1(string cell) =>
        Bare(cell).ToUpperInvariant()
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

    private static string Bare(string cell) => cell.Trim('(', ')', '[', ']');
}
