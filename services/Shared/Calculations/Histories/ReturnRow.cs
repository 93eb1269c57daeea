namespace Mpi.Calculations;

/// <summary>The file, and the sheet or entry within it, that a value came from.</summary>
internal sealed record Origin(long Submission, string Part);

/// <summary>One portfolio's return for one month, and where it was read.</summary>
/// <param name="Portfolio">The manager's reference, or the <see cref="SummarySeries"/> of a row that has none.</param>
/// <param name="Allocation">Kept only for a quarter's last month, the only one that is published.</param>
internal readonly record struct ReturnRow(
    string Portfolio, Month Month, MandateKey Mandate, double Return, Allocation? Allocation, Origin Origin, int Line)
{
    /// <summary>The order of rows in a batch.</summary>
    public static int Compare(in ReturnRow left, in ReturnRow right) =>
        Names.Comparer.Compare(left.Portfolio, right.Portfolio) is not 0 and var order ? order : left.Month.CompareTo(right.Month);
}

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
