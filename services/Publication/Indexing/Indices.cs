using Mpi.Calculations;

namespace Mpi.Publication;

/// <summary>A mandate's month as it enters an index.</summary>
internal readonly record struct Member(Peer Peer, MandateMonth Month);

/// <summary>The nine indices, from their first month to a quarter's end.</summary>
internal static class Indices
{
    private const double BaseLevel = 100;

    /// <param name="firstRelease">Months up to the end of this quarter are back-history.</param>
    public static Figures Calculate(List<Peer> peers, Quarter quarter, Quarter firstRelease, MethodologySchedule schedule)
    {
        var members = (from peer in peers
                       from month in peer.Returns.Months
                       where month.Month <= quarter.LastMonth && peer.MembershipIn(month.Month) == Membership.Member
                       select new Member(peer, month))
            .ToLookup(member => (member.Peer.Mandate.Currency, member.Peer.CategoryIn(member.Month.Month.Quarter)));
        return new Figures(
        [
            .. from currency in Enum.GetValues<Currency>()
               from category in Enum.GetValues<RiskCategory>()
               select Calculate(currency, category, [.. members[(currency, category)]], quarter, firstRelease, schedule),
        ]);
    }

    public static int Managers(IEnumerable<Member> members) => members.DistinctBy(member => member.Peer.Manager).Count();

    private static IndexFigures Calculate(
        Currency currency, RiskCategory category, List<Member> members, Quarter quarter, Quarter firstRelease, MethodologySchedule schedule)
    {
        var months = Months(members, firstRelease, schedule);
        var methodology = schedule.In(quarter);
        var reporting = members.FindAll(member => member.Month.Month == quarter.LastMonth);
        return new IndexFigures
        {
            Currency = currency,
            Category = category,
            Months = months,
            Trailing = Periods.Trailing(
                new ReturnSeries(months.Select(month => (Month.Of(month.Month), month.Return))), quarter, methodology),
            Percentiles = Periods.Percentiles(members, quarter, methodology),
            AssetAllocation = Weights(reporting, allocation => allocation?.Assets, Allocation.AssetClasses, methodology),
            CurrencyAllocation = Weights(reporting, allocation => allocation?.Currencies, Allocation.CurrencyClasses, methodology),
        };
    }

    /// <remarks>Levels link the returns as published, so a subscriber can reproduce them.</remarks>
    private static List<IndexMonth> Months(List<Member> members, Quarter firstRelease, MethodologySchedule schedule)
    {
        var months = new List<IndexMonth>();
        var level = BaseLevel;
        foreach (var month in members.GroupBy(member => member.Month.Month).OrderBy(month => month.Key))
        {
            var (methodology, managers) = (schedule.In(month.Key.Quarter), Managers(month));
            if (managers < methodology.MinimumManagers)
                continue;

            var mean = Statistics.Published(Statistics.Mean(methodology.AverageWithinManager
                ? month.GroupBy(member => member.Peer.Manager, member => member.Month.Return).Select(Statistics.Mean)
                : month.Select(member => member.Month.Return)));
            var unbroken = months.Count > 0 && Month.Of(months[^1].Month) == month.Key - 1;
            level = Statistics.Link(unbroken ? level : BaseLevel, mean);
            months.Add(new IndexMonth(
                month.Key.LastDay, mean, Statistics.Published(level), month.Count(), managers, month.Key <= firstRelease.LastMonth));
        }
        return months;
    }

    private static List<Weight> Weights(
        List<Member> members, Func<Allocation?, IReadOnlyList<double>?> part, ImmutableArray<string> names, Methodology methodology)
    {
        var reporting = members.FindAll(member => part(member.Month.Allocation) is not null);
        return Managers(reporting) < methodology.MinimumManagers
            ? []
            : [.. names.Select((name, index) => new Weight(name, Statistics.Published(
                Statistics.Mean(reporting.Select(member => part(member.Month.Allocation)![index])))))];
    }
}
