namespace Mpi.Performance;

/// <summary>Monthly returns that may have gaps. No window spans one.</summary>
internal sealed class ReturnSeries(IEnumerable<(Month Month, double Return)> months)
{
    private readonly Dictionary<Month, double> returns = months.ToDictionary();

    /// <summary>What the reason for an absent figure calls the series.</summary>
    public string? Name { get; init; }

    public int Count => returns.Count;
    public Month? First => returns.Count == 0 ? null : returns.Keys.Min();
    public Month? Last => returns.Count == 0 ? null : returns.Keys.Max();

    public IEnumerable<(Month Month, double Return)> Months =>
        returns.OrderBy(month => month.Key).Select(month => (month.Key, month.Value));

    /// <summary>Of those rows that have a value.</summary>
    public static ReturnSeries Of<T>(IEnumerable<T> rows, Func<T, Month> month, Func<T, double?> value) =>
        new(rows.Where(row => value(row) is not null).Select(row => (month(row), value(row)!.Value)));

    public double? In(Month month) => returns.TryGetValue(month, out var value) ? value : null;

    /// <summary>Exactly that many months, ending with <paramref name="last"/>.</summary>
    public Calculated<double[]> Window(Month last, int months)
    {
        if (LatestGap(last, months) is { } gap)
            return new Absent(Name is null ? $"There is no return for {gap}." : $"{Name} has no return for {gap}.");

        return Enumerable.Range(1 - months, months).Select(offset => returns[last + offset]).ToArray();
    }

    /// <summary>The months between the first and the last that have no return.</summary>
    public IEnumerable<Month> Gaps()
    {
        var last = Last;
        for (var month = First; month < last; month += 1)
        {
            if (!returns.ContainsKey(month.Value))
                yield return month.Value;
        }
    }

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
