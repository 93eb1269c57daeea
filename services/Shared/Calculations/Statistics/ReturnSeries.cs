namespace Mpi.Calculations;

/// <summary>Monthly returns that may have gaps. No window spans one.</summary>
internal sealed class ReturnSeries(IEnumerable<(Month Month, double Return)> months)
{
    private readonly Dictionary<Month, double> returns = months.ToDictionary();

    public int Count => returns.Count;
    public Month? First => returns.Count == 0 ? null : returns.Keys.Min();
    public Month? Last => returns.Count == 0 ? null : returns.Keys.Max();

    public IEnumerable<(Month Month, double Return)> Months =>
        returns.OrderBy(month => month.Key).Select(month => (month.Key, month.Value));

    /// <summary>Of those rows that have a value.</summary>
    public static ReturnSeries Of<T>(IEnumerable<T> rows, Func<T, Month> month, Func<T, double?> value) =>
        new(rows.Where(row => value(row) is not null).Select(row => (month(row), value(row)!.Value)));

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
