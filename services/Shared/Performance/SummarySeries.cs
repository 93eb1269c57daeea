namespace Mpi.Performance;

/// <summary>Rows with no reference are their mandate's fund, composite or model series, which is handled as one more portfolio.</summary>
internal static class SummarySeries
{
    // No reference can hold a control character.
    private const char Mark = '\u001F';

    public static string Of(MandateKey mandate) => $"{Mark}{mandate}";

    public static bool Is(string portfolio) => portfolio.StartsWith(Mark);

    /// <summary>A portfolio or a series, as a message names it.</summary>
    public static string Label(string portfolio) => Is(portfolio) ? $"the series of {portfolio[1..]}" : portfolio;
}
