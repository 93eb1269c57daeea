namespace Mpi.Calculations;

/// <summary>Monthly returns that may have gaps. No window spans one.</summary>
internal sealed class ReturnSeries(IEnumerable<(Month Month, double Return)> months)
{
    private readonly Dictionary<Month, double> returns = months.ToDictionary();

    public int Count => returns.Count;
    public Month? First => returns.Count == 0 ? null : returns.Keys.Min();
    public Month? Last => returns.Count == 0 ? null : returns.Keys.Max();

    /// <summary>Exactly that many months ending with <paramref name="last"/>, or null if one is missing.</summary>
    public double[]? Window(Month last, int months) =>
        LatestGap(last, months) is null ? [.. Enumerable.Range(1 - months, months).Select(offset => returns[last + offset])] : null;

    public Month? LatestGap(Month last, int months)
    {
        for (var month = last; month > last - months; month -= 1)
        {
            if (!returns.ContainsKey(month))
                return month;
        }
        return null;
    }
}
