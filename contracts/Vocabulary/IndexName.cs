namespace Mpi.Contracts;

/// <summary>One of the platform's own indices, named as a benchmark: "MPI GBP MEDIUM".</summary>
internal static class IndexName
{
    public static string Of(Currency currency, RiskCategory category) => $"MPI {currency} {category}";

    public static bool Is(string? name) =>
        Enum.GetValues<Currency>()
            .Any(currency => Enum.GetValues<RiskCategory>().Any(category => Names.Match(name, Of(currency, category))));
}
