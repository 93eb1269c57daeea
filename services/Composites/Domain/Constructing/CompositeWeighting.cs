using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>Makes one month's composite return of its members'.</summary>
internal static class CompositeWeighting
{
    /// <summary>What a member counts for. The aggregate method has no weights, and is shown with those that it comes closest to.</summary>
    public static double Of(TimeWeightedReturn member, Weighting weighting) =>
        weighting switch
        {
            Weighting.Equal or Weighting.Relative => 1,
            Weighting.BeginValue => member.Of.OpeningValue!.Value,
            _ => member.Of.OpeningValue!.Value + DayWeightedFlows(member),
        };

    public static double Mean(
        IReadOnlyList<TimeWeightedReturn> members,
        Weighting weighting,
        Func<TimeWeightedReturn, double> value
    ) => Statistics.WeightedMean(members.Select(member => (value(member), Of(member, weighting))));

    /// <summary>Early withdrawals can make a weight negative, and weights that nearly cancel give a mean that is no return.</summary>
    public static bool AreSound(IReadOnlyList<TimeWeightedReturn> members, Weighting weighting)
    {
        return members.Sum(member => Of(member, weighting)) > 0
            && (
                weighting == Weighting.Aggregate
                || (IsReturn(member => member.Net!.Value) && IsReturn(member => member.Gross!.Value))
            );

        bool IsReturn(Func<TimeWeightedReturn, double> value) =>
            Mean(members, weighting, value) is > -1 and <= Statistics.Largest;
    }

    /// <summary>The members as one portfolio. It has a value only on the days on which they all have one.</summary>
    public static Calculated<NetAndGross> Aggregate(IReadOnlyList<TimeWeightedReturn> members, ReturnPolicy policy)
    {
        var actual = new TimeWeightedReturn(
            Combine(members, bearsActualFees: _ => false),
            policy with
            {
                Fees = null,
            }
        ).Monthly;
        if (!actual.HasValue || members.All(member => member.Policy.Fees is null))
            return actual;

        // Tiers apply to each member's own value, and not to the sum. A member without a schedule keeps the fees that it paid.
        var rates = members.Select(member => (member.FeeRate, member.SubPeriods[0].Opening));
        var rate = members.Any(member => member.SubPeriods[0].Opening > 0)
            ? Statistics.WeightedMean(rates)
            : members[0].FeeRate;
        var combined = Combine(members, bearsActualFees: member => member.Policy.Fees is null);
        var scheduled = new TimeWeightedReturn(combined, policy with { Fees = [new FeeTier(rate)] }).Monthly;
        return scheduled.HasValue ? actual.Value with { Net = scheduled.Value.Net } : scheduled;
    }

    /// <param name="bearsActualFees">Chooses the members whose fees stay a loss, even in the gross return.</param>
    private static PortfolioMonth Combine(
        IReadOnlyList<TimeWeightedReturn> members,
        Func<TimeWeightedReturn, bool> bearsActualFees
    )
    {
        var ledgers = members
            .Select(member => member.Of.Rows.Select(row => bearsActualFees(member) ? NetOfFees(row) : row).ToList())
            .ToList();
        var closes = ledgers.Max(rows => rows[^1].Date);
        var opening = Valuation(ledgers.Min(rows => rows[0].Date), ledgers.ConvertAll(rows => rows[0]));
        var days = ledgers
            .SelectMany(rows => rows.Skip(1))
            .GroupBy(row => row.Date)
            .OrderBy(day => day.Key)
            .Select(day =>
                Valuation(day.Key, day.Key == closes ? ledgers.ConvertAll(rows => rows[^1]) : [.. day]) with
                {
                    Flow = Total(day, row => row.Flow),
                    Fees = Total(day, row => row.Fees),
                }
            );
        return members[0].Of with { Rows = [opening, .. days] };

        ValuationRow Valuation(DateOnly date, List<ValuationRow> rows) =>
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

    private static double DayWeightedFlows(TimeWeightedReturn member)
    {
        var (opens, closes) = (member.Of.Rows[0].Date.DayNumber, member.Of.Rows[^1].Date.DayNumber);
        var extraDay = member.Policy.Flows == FlowTiming.Start ? 1 : 0;
        return member
            .Of.Rows.Skip(1)
            .Sum(row => (row.Flow ?? 0) * (closes - row.Date.DayNumber + extraDay) / (closes - opens));
    }
}
