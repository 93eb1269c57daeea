using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>Combines the members' returns into a composite's return for one month (docs/composites.md).</summary>
internal static class CompositeWeighting
{
    /// <summary>
    /// A member's weight, before the weights are scaled to total 1. The aggregate method has no weights, so it is shown
    /// with the closest equivalent: opening value plus day-weighted flows.
    /// </summary>
    public static double WeightOf(TimeWeightedReturn member, Weighting weighting) =>
        weighting switch
        {
            Weighting.Equal or Weighting.Relative => 1,
            Weighting.BeginValue => member.Valuations.OpeningValue!.Value,
            _ => member.Valuations.OpeningValue!.Value + DayWeightedFlows(member),
        };

    public static double Mean(
        IReadOnlyList<TimeWeightedReturn> members,
        Weighting weighting,
        Func<TimeWeightedReturn, double> value
    ) => Statistics.WeightedMean(members.Select(member => (value(member), WeightOf(member, weighting))));

    /// <summary>
    /// Whether the weights give a meaningful mean. A large withdrawal early in the month can make a weight negative,
    /// and weights that nearly cancel give a mean outside the possible range of returns.
    /// </summary>
    public static bool AreWeightsUsable(IReadOnlyList<TimeWeightedReturn> members, Weighting weighting)
    {
        return members.Sum(member => WeightOf(member, weighting)) > 0
            && (
                weighting == Weighting.Aggregate
                || (HasPossibleMean(member => member.Net!.Value) && HasPossibleMean(member => member.Gross!.Value))
            );

        bool HasPossibleMean(Func<TimeWeightedReturn, double> value) =>
            Mean(members, weighting, value) is > Statistics.TotalLoss and <= Statistics.MaxInputValue;
    }

    /// <summary>
    /// The aggregate method, which treats the members as one portfolio. That portfolio has a value only on the days on
    /// which every member has one.
    /// </summary>
    public static Calculated<NetAndGross> Aggregate(IReadOnlyList<TimeWeightedReturn> members, ReturnPolicy policy)
    {
        var withActualFees = Combine(members, bearsActualFees: _ => false);
        var actual = new TimeWeightedReturn(withActualFees, policy with { Fees = null }).Monthly;
        if (!actual.HasValue || members.All(member => member.Policy.Fees is null))
            return actual;

        // Fee tiers apply to each member's own value and not to the total, so average the members' rates. A member
        // without a schedule bears the fees that it actually paid.
        var rates = members.Select(member => (member.FeeRate, member.SubPeriods[0].Opening));
        var rate = members.Any(member => member.SubPeriods[0].Opening > 0)
            ? Statistics.WeightedMean(rates)
            : members[0].FeeRate;
        var combined = Combine(members, bearsActualFees: member => member.Policy.Fees is null);
        var scheduled = new TimeWeightedReturn(combined, policy with { Fees = [new FeeTier(rate)] }).Monthly;
        return scheduled.HasValue ? actual.Value with { Net = scheduled.Value.Net } : scheduled;
    }

    /// <summary>Adds the members' rows together, day by day.</summary>
    /// <param name="bearsActualFees">Selects the members whose actual fees lower even the gross return.</param>
    private static PortfolioMonth Combine(
        IReadOnlyList<TimeWeightedReturn> members,
        Func<TimeWeightedReturn, bool> bearsActualFees
    )
    {
        var memberRows = members
            .Select(member =>
                member.Valuations.Rows.Select(row => bearsActualFees(member) ? NetOfFees(row) : row).ToList()
            )
            .ToList();
        var lastDay = memberRows.Max(rows => rows[^1].Date);
        var opening = CombinedValuation(memberRows.Min(rows => rows[0].Date), memberRows.ConvertAll(rows => rows[0]));

        // Members may close the month on different days. The combined close adds up each member's last value.
        var days = memberRows
            .SelectMany(rows => rows.Skip(1))
            .GroupBy(row => row.Date)
            .OrderBy(day => day.Key)
            .Select(day =>
                CombinedValuation(day.Key, day.Key == lastDay ? memberRows.ConvertAll(rows => rows[^1]) : [.. day]) with
                {
                    Flow = Total(day, row => row.Flow),
                    Fees = Total(day, row => row.Fees),
                }
            );
        return members[0].Valuations with { Rows = [opening, .. days] };

        ValuationRow CombinedValuation(DateOnly date, List<ValuationRow> rows) =>
            new("the aggregate", date, rows[0].Mandate, rows[0].Origin, rows[0].Line)
            {
                Value =
                    rows.Count(row => row.Value is not null) == members.Count ? Total(rows, row => row.Value) : null,
                AccruedFees = Total(rows, row => row.AccruedFees),
            };
    }

    private static ValuationRow NetOfFees(ValuationRow row) =>
        row with
        {
            Value = row.Value - (row.AccruedFees ?? 0),
            Fees = null,
            AccruedFees = null,
        };

    private static double Total(IEnumerable<ValuationRow> rows, Func<ValuationRow, double?> amount) =>
        Amounts.Sum(rows.Select(amount).OfType<double>());

    /// <summary>
    /// The sum of a member's flows, each weighted by the share of the month for which it was invested.
    /// </summary>
    private static double DayWeightedFlows(TimeWeightedReturn member)
    {
        var firstDay = member.Valuations.Rows[0].Date.DayNumber;
        var lastDay = member.Valuations.Rows[^1].Date.DayNumber;
        var extraDay = member.Policy.Flows == FlowTiming.Start ? 1 : 0;
        return member
            .Valuations.Rows.Skip(1)
            .Sum(row => (row.Flow ?? 0) * (lastDay - row.Date.DayNumber + extraDay) / (lastDay - firstDay));
    }
}
