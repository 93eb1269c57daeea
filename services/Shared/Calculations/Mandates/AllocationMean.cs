namespace Mpi.Calculations;

/// <summary>The mean of the allocations that are reported. Assets and currencies are averaged apart, as either may be left out.</summary>
internal sealed class AllocationMean
{
    private readonly Sum[] assets = new Sum[Allocation.AssetClasses.Length];
    private readonly Sum[] currencies = new Sum[Allocation.CurrencyClasses.Length];

    public Allocation? Mean => assets[0].Count + currencies[0].Count == 0 ? null : new Allocation(Means(assets), Means(currencies));

    public void Add(Allocation? allocation)
    {
        Add(assets, allocation?.Assets);
        Add(currencies, allocation?.Currencies);
    }

    private static void Add(Sum[] sums, IReadOnlyList<double>? weights)
    {
        for (var index = 0; index < weights?.Count; index++)
            sums[index].Add(weights[index]);
    }

    private static double[]? Means(Sum[] sums) => sums[0].Count == 0 ? null : [.. sums.Select(sum => sum.Mean)];
}
