using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>Works out how much each manager weighs in an index for one month (docs/methodology.md, "Indices").</summary>
internal static class IndexWeights
{
    /// <param name="mandateManagers">The manager of each mandate that counts in the month.</param>
    /// <returns>Weights that add up to 1. A manager's mandates share its weight equally.</returns>
    public static Dictionary<string, double> ByManager(IEnumerable<string> mandateManagers, Methodology methodology)
    {
        var sizes = mandateManagers
            .CountBy(manager => manager)
            .ToDictionary(count => count.Key, count => methodology.AverageWithinManager ? 1 : count.Value);
        var cap = methodology.ManagerWeightCap ?? 1;
        if (sizes.Count * cap <= 1)
            return sizes.Keys.ToDictionary(manager => manager, _ => 1.0 / sizes.Count);

        // Capping a manager raises the others, so the largest is always the next that can be over the cap.
        var weights = new Dictionary<string, double>();
        var (weightLeft, sizeLeft) = (1.0, sizes.Values.Sum());
        foreach (var (manager, size) in sizes.OrderByDescending(manager => manager.Value))
        {
            weights[manager] = Math.Min(cap, weightLeft * size / sizeLeft);
            weightLeft -= weights[manager];
            sizeLeft -= size;
        }

        return weights;
    }

    /// <summary>The index's return for a month, before rounding.</summary>
    public static double MeanReturn(List<MembershipPeriod> members, Month month, Methodology methodology)
    {
        if (methodology.AverageWithinManager)
            return Statistics.Mean(ReturnsByManager().Select(Statistics.Mean));

        if (methodology.ManagerWeightCap is null or 1)
            return Statistics.Mean(members.Select(member => member.ReturnIn(month)));

        var weights = ByManager(members.Select(member => member.Manager), methodology);
        return Statistics.WeightedMean(
            ReturnsByManager().Select(returns => (Statistics.Mean(returns), weights[returns.Key]))
        );

        IEnumerable<IGrouping<string, double>> ReturnsByManager() =>
            members.GroupBy(member => member.Manager, member => member.ReturnIn(month));
    }
}
