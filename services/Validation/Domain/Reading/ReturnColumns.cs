using Mpi.FileReading;

namespace Mpi.Validation.Domain;

/// <summary>
/// The columns of a returns file, as defined in Appendix A of the MPI submission guide. The other kinds of file reuse
/// some of them. See docs/file-format.md, "Columns".
/// </summary>
internal static class ReturnColumns
{
    public static readonly Column Manager = new("Manager", ColumnKind.Text, Required: true)
    {
        Aliases = ["Manager Code", "Manager Name"],
    };
    public static readonly Column Mandate = new("Mandate", ColumnKind.Text, Required: true)
    {
        Aliases = ["Mandate Name"],
    };

    public static readonly Column Reference = new("Investment Manager Reference", ColumnKind.Text)
    {
        Aliases = ["Investment Manager Ref", "Portfolio Reference", "Reference"],
    };

    public static readonly Column ValueDate = new("Value Date", ColumnKind.MonthEnd, Required: true);
    public static readonly Column Currency = new("Currency", ColumnKind.Text, Required: true);
    public static readonly Column Returns = new("Returns", ColumnKind.Number, Required: true) { Aliases = ["Return"] };

    public static readonly ImmutableArray<Column> Assets = [.. Allocation.AssetClasses.Select(Weight)];
    public static readonly ImmutableArray<Column> Currencies = [.. Allocation.CurrencyClasses.Select(Weight)];

    public static readonly TableLayout Layout = new([
        Manager,
        Mandate,
        Reference,
        ValueDate,
        Currency,
        Returns,
        .. Assets,
        .. Currencies,
    ]);

    private static Column Weight(string name) =>
        new(name, ColumnKind.Number)
        {
            Aliases = name switch
            {
                "Equities" => ["Equity"],
                "Alternative" => ["Alternatives"],
                "Other Asset" => ["Other Assets"],
                "Other Currency" => ["Other Currencies"],
                _ => [],
            },
        };
}
