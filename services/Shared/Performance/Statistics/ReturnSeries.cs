namespace Mpi.Performance;

/// <summary>A series of monthly returns that may have gaps. A window that includes a gap is absent.</summary>
internal sealed class ReturnSeries(IEnumerable<(Month Month, double Return)> months)
{
    private readonly Dictionary<Month, double> returns = months.ToDictionary();

    /// <summary>The name used for the series when explaining why a figure is absent.</summary>
    public string? Name { get; init; }

    public int Count => returns.Count;
    public Month? First => returns.Count == 0 ? null : returns.Keys.Min();
    public Month? Last => returns.Count == 0 ? null : returns.Keys.Max();

    public IEnumerable<(Month Month, double Return)> Months =>
        returns.OrderBy(month => month.Key).Select(month => (month.Key, month.Value));

    /// <summary>Builds a series from the rows that have a value.</summary>
    public static ReturnSeries Of<T>(IEnumerable<T> rows, Func<T, Month> month, Func<T, double?> value) =>
        new(rows.Where(row => value(row) is not null).Select(row => (month(row), value(row)!.Value)));

    public double? In(Month month) => returns.TryGetValue(month, out var value) ? value : null;

    /// <summary>
    /// The returns of exactly <paramref name="months"/> months ending with <paramref name="last"/>, or the reason why
    /// they are not all available.
    /// </summary>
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

    /// <summary>The latest month of a window that has no return, or null if the window is complete.</summary>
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
