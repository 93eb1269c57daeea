namespace Mpi.Performance;

/// <summary>
/// Names the series formed by a mandate's rows that have no portfolio reference. Such rows are its fund, composite or
/// model series, and are handled as one more portfolio.
/// </summary>
internal static class SummarySeries
{
    // A real reference cannot contain a control character, so this prefix cannot clash with one.
    private const char Prefix = '\u001F';

    /// <summary>The internal portfolio name of a mandate's summary series.</summary>
    public static string NameFor(MandateKey mandate) => $"{Prefix}{mandate}";

    /// <summary>Whether an internal portfolio name is that of a summary series.</summary>
    public static bool IsSummary(string portfolio) => portfolio.StartsWith(Prefix);

    /// <summary>The name of a portfolio or summary series as it is shown to users.</summary>
    public static string Label(string portfolio) =>
        IsSummary(portfolio) ? $"the series of {portfolio[1..]}" : portfolio;
}
