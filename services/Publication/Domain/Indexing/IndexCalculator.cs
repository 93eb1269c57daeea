using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>
/// Calculates the nine indices (three currencies by three risk categories) from their first month to the end of a
/// quarter. See docs/methodology.md, "Indices".
/// </summary>
internal static class IndexCalculator
{
    private const double BaseLevel = 100;

    /// <param name="firstRelease">Months up to the end of this quarter are back-history.</param>
    public static Figures Calculate(
        List<IndexConstituent> constituents,
        Quarter quarter,
        Quarter firstRelease,
        MethodologySchedule schedule
    )
    {
        var members = constituents
            .SelectMany(constituent => MembershipPeriod.Of(constituent, quarter.LastMonth))
            .ToLookup(member => (member.Currency, member.Category));
        return new Figures([
            .. from currency in Enum.GetValues<Currency>()
            from category in Enum.GetValues<RiskCategory>()
            select Calculate(currency, category, [.. members[(currency, category)]], quarter, firstRelease, schedule),
        ]);
    }

    private static IndexFigures Calculate(
        Currency currency,
        RiskCategory category,
        List<MembershipPeriod> members,
        Quarter quarter,
        Quarter firstRelease,
        MethodologySchedule schedule
    )
    {
        var months = MonthlyFigures(members, firstRelease, schedule);
        var methodology = schedule.In(quarter);
        var currentMembers = members.FindAll(member => member.Last == quarter.LastMonth);
        var indexReturns = new ReturnSeries(months.Select(month => (Month.Of(month.Month), month.Return)))
        {
            Name = "The index",
        };
        return new IndexFigures
        {
            Currency = currency,
            Category = category,
            Months = months,
            Trailing = TrailingPeriods.Trailing(indexReturns, quarter, methodology),
            Percentiles = TrailingPeriods.Percentiles(currentMembers, quarter, methodology),
            AssetAllocation = MeanAllocation(
                currentMembers,
                allocation => allocation?.Assets,
                Allocation.AssetClasses,
                methodology
            ),
            CurrencyAllocation = MeanAllocation(
                currentMembers,
                allocation => allocation?.Currencies,
                Allocation.CurrencyClasses,
                methodology
            ),
        };
    }

    /// <summary>
    /// Calculates each month's return and level. A month with too few managers is withheld, and the level starts again
    /// from 100 after it.
    /// </summary>
    /// <remarks>
    /// Levels are linked from the rounded, published returns, so that a subscriber can reproduce them.
    /// </remarks>
    private static List<IndexMonth> MonthlyFigures(
        List<MembershipPeriod> members,
        Quarter firstRelease,
        MethodologySchedule schedule
    )
    {
        var months = new List<IndexMonth>();
        var level = BaseLevel;
        if (members.Count == 0)
            return months;

        var (first, last) = (members.Min(member => member.First), members.Max(member => member.Last));
        for (var month = first; month <= last; month += 1)
        {
            var present = members.FindAll(member => member.First <= month && month <= member.Last);
            var methodology = schedule.In(month.Quarter);
            var managers = MembershipPeriod.CountManagers(present);
            if (managers == 0 || managers < methodology.MinimumManagers)
                continue;

            var returns = methodology.AverageWithinManager
                ? present.GroupBy(member => member.Manager, member => member.ReturnIn(month)).Select(Statistics.Mean)
                : present.Select(member => member.ReturnIn(month));
            var mean = Statistics.RoundForPublication(Statistics.Mean(returns));
            var followsPreviousMonth = months.Count > 0 && Month.Of(months[^1].Month) == month - 1;
            level = Statistics.Compound(followsPreviousMonth ? level : BaseLevel, mean);
            months.Add(
                new IndexMonth(
                    month.LastDay,
                    mean,
                    Statistics.RoundForPublication(level),
                    present.Count,
                    managers,
                    month <= firstRelease.LastMonth
                )
            );
        }
        return months;
    }

    /// <summary>The mean allocation of the members that report one. It is empty if too few managers do.</summary>
    private static List<Weight> MeanAllocation(
        List<MembershipPeriod> members,
        Func<Allocation?, IReadOnlyList<double>?> weightsOf,
        ImmutableArray<string> classNames,
        Methodology methodology
    )
    {
        var withAllocation = members.FindAll(member => weightsOf(member.Allocation) is not null);
        if (MembershipPeriod.CountManagers(withAllocation) < methodology.MinimumManagers)
            return [];

        var weights = new List<Weight>();
        foreach (var (index, name) in classNames.Index())
        {
            var mean = Statistics.Mean(withAllocation.Select(member => weightsOf(member.Allocation)![index]));
            weights.Add(new Weight(name, Statistics.RoundForPublication(mean)));
        }

        return weights;
    }
}
