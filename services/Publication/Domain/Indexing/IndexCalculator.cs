using Mpi.History;
using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>The nine indices, from their first month to a quarter's end.</summary>
internal static class IndexCalculator
{
    private const double BaseLevel = 100;

    /// <param name="firstRelease">Months up to the end of this quarter are back-history.</param>
    public static Figures Calculate(
        List<IndexConstituent> peers,
        Quarter quarter,
        Quarter firstRelease,
        MethodologySchedule schedule
    )
    {
        var members = peers
            .SelectMany(peer => MembershipPeriod.Of(peer, quarter.LastMonth))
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
        var months = Months(members, firstRelease, schedule);
        var methodology = schedule.In(quarter);
        var reporting = members.FindAll(member => member.Last == quarter.LastMonth);
        return new IndexFigures
        {
            Currency = currency,
            Category = category,
            Months = months,
            Trailing = TrailingPeriods.Trailing(
                new ReturnSeries(months.Select(month => (Month.Of(month.Month), month.Return))) { Name = "The index" },
                quarter,
                methodology
            ),
            Percentiles = TrailingPeriods.Percentiles(reporting, quarter, methodology),
            AssetAllocation = Weights(
                reporting,
                allocation => allocation?.Assets,
                Allocation.AssetClasses,
                methodology
            ),
            CurrencyAllocation = Weights(
                reporting,
                allocation => allocation?.Currencies,
                Allocation.CurrencyClasses,
                methodology
            ),
        };
    }

    /// <remarks>Levels link the returns as published, so a subscriber can reproduce them.</remarks>
    private static List<IndexMonth> Months(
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
            var (methodology, managers) = (schedule.In(month.Quarter), MembershipPeriod.Managers(present));
            if (managers == 0 || managers < methodology.MinimumManagers)
                continue;

            var mean = Statistics.RoundForPublication(
                Statistics.Mean(
                    methodology.AverageWithinManager
                        ? present.GroupBy(member => member.Manager, member => member.In(month)).Select(Statistics.Mean)
                        : present.Select(member => member.In(month))
                )
            );
            var unbroken = months.Count > 0 && Month.Of(months[^1].Month) == month - 1;
            level = Statistics.Link(unbroken ? level : BaseLevel, mean);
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

    private static List<Weight> Weights(
        List<MembershipPeriod> members,
        Func<Allocation?, IReadOnlyList<double>?> part,
        ImmutableArray<string> names,
        Methodology methodology
    )
    {
        var reporting = members.FindAll(member => part(member.Allocation) is not null);
        return MembershipPeriod.Managers(reporting) < methodology.MinimumManagers
            ? []
            :
            [
                .. names.Select(
                    (name, index) =>
                        new Weight(
                            name,
                            Statistics.RoundForPublication(
                                Statistics.Mean(reporting.Select(member => part(member.Allocation)![index]))
                            )
                        )
                ),
            ];
    }
}
