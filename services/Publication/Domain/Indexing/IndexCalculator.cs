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
    /// <param name="frozen">Months that keep their published figures, whatever the constituents now give.</param>
    public static Figures Calculate(
        List<IndexConstituent> constituents,
        Quarter quarter,
        Quarter firstRelease,
        MethodologySchedule schedule,
        FrozenHistory? frozen = null
    )
    {
        // The order of a sum can change its last bit, so it must not depend on a name that can change.
        var members = constituents
            .OrderBy(constituent => constituent.Manager, Names.Comparer)
            .ThenBy(constituent => constituent.OriginalKey)
            .SelectMany(constituent => MembershipPeriod.Of(constituent, quarter.LastMonth))
            .ToLookup(member => (member.Currency, member.Category));
        return new Figures([
            .. from currency in Enum.GetValues<Currency>()
            from category in Enum.GetValues<RiskCategory>()
            let indexMembers = members[(currency, category)].ToList()
            let months = MonthlyFigures(
                indexMembers,
                [.. frozen?.MonthsOf(currency, category) ?? []],
                frozen?.Through,
                firstRelease,
                schedule
            )
            select Summarise(currency, category, indexMembers, months, quarter, schedule.In(quarter)),
        ]);
    }

    private static IndexFigures Summarise(
        Currency currency,
        RiskCategory category,
        List<MembershipPeriod> members,
        List<IndexMonth> months,
        Quarter quarter,
        Methodology methodology
    )
    {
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
        List<IndexMonth> frozenMonths,
        Month? frozenThrough,
        Quarter firstRelease,
        MethodologySchedule schedule
    )
    {
        List<IndexMonth> months = [.. frozenMonths];
        var level = LevelAfter(frozenMonths);
        if (members.Count == 0)
            return months;

        var (first, last) = (members.Min(member => member.First), members.Max(member => member.Last));
        for (var month = frozenThrough >= first ? frozenThrough.Value + 1 : first; month <= last; month += 1)
        {
            var present = members.FindAll(member => member.First <= month && month <= member.Last);
            var methodology = schedule.In(month.Quarter);
            var managers = MembershipPeriod.CountManagers(present);
            if (managers == 0 || managers < methodology.MinimumManagers)
                continue;

            var mean = Statistics.RoundForPublication(IndexWeights.MeanReturn(present, month, methodology));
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

    /// <summary>The unrounded level after some published months, so that later months link to them as they did before.</summary>
    private static double LevelAfter(List<IndexMonth> months)
    {
        var level = BaseLevel;
        foreach (var (index, month) in months.Index())
        {
            var followsPreviousMonth = index > 0 && Month.Of(months[index - 1].Month) + 1 == Month.Of(month.Month);
            level = Statistics.Compound(followsPreviousMonth ? level : BaseLevel, month.Return);
        }

        return level;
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
