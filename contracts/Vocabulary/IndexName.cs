namespace Mpi.Contracts;

/// <summary>The names by which the platform's own indices are used as benchmarks, such as "MPI GBP MEDIUM".</summary>
internal static class IndexName
{
    public static string Of(Currency currency, RiskCategory category) => $"MPI {currency} {category}";

    public static bool Is(string? name) =>
        Enum.GetValues<Currency>()
            .Any(currency => Enum.GetValues<RiskCategory>().Any(category => Names.Match(name, Of(currency, category))));
}
