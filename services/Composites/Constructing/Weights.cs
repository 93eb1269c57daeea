using Mpi.Calculations;

namespace Mpi.Composites;

/// <summary>Makes one month's composite return of its members'.</summary>
internal static class Weights
{
    /// <summary>What a member counts for. The aggregate method has no weights, and is shown with those that it comes closest to.</summary>
    public static double Of(MonthReturn member, Weighting weighting) => weighting switch
    {
        Weighting.Equal or Weighting.Relative => 1,
        Weighting.BeginValue => member.Of.OpeningValue!.Value,
        _ => member.Of.OpeningValue!.Value + DayWeightedFlows(member),
    };

    public static double Mean(IReadOnlyList<MonthReturn> members, Weighting weighting, Func<MonthReturn, double> value) =>
        Statistics.WeightedMean(members.Select(member => (value(member), Of(member, weighting))));

    /// <summary>Early withdrawals can make a weight negative, and weights that nearly cancel give a mean that is no return.</summary>
    public static bool AreSound(IReadOnlyList<MonthReturn> members, Weighting weighting)
    {
        return members.Sum(member => Of(member, weighting)) > 0 && (weighting == Weighting.Aggregate
            || (IsReturn(member => member.Net!.Value) && IsReturn(member => member.Gross!.Value)));

        bool IsReturn(Func<MonthReturn, double> value) => Mean(members, weighting, value) is > -1 and <= Statistics.Largest;
    }

    /// <summary>The members as one portfolio. It has a value only on the days on which they all have one.</summary>
    public static MonthReturn Aggregate(IReadOnlyList<MonthReturn> members, ReturnPolicy policy)
    {
        var like = members[0].Of.Rows[0] with { Portfolio = "the aggregate", Flow = null, Fees = null };
        var (opens, closes) = (members.Min(member => member.Of.Rows[0].Date), members.Max(member => member.Of.Rows[^1].Date));
        var days = from row in members.SelectMany(member => member.Of.Rows.Skip(1))
                   group row by row.Date into day
                   orderby day.Key
                   select like with
                   {
                       Date = day.Key,
                       Value = day.Key == closes ? members.Sum(member => member.Of.ClosingValue)
                           : day.Count(row => row.Value is not null) == members.Count ? day.Sum(row => row.Value) : null,
                       Flow = day.Sum(row => row.Flow),
                       Fees = day.Sum(row => row.Fees),
                   };

        // Tiers apply to each member's own value, and not to the sum.
        var rates = members.Select(member => (member.FeeRate, member.SubPeriods[0].Opening));
        var rate = members.Any(member => member.SubPeriods[0].Opening > 0) ? Statistics.WeightedMean(rates) : members[0].FeeRate;
        ImmutableList<FeeTier>? fees = policy.Fees is null ? null : [new FeeTier(rate)];
        var opening = like with { Date = opens, Value = members.Sum(member => member.Of.OpeningValue) };
        return new MonthReturn(new PortfolioMonth(members[0].Of.Month, [opening, .. days]), policy with { Fees = fees });
    }

    private static double DayWeightedFlows(MonthReturn member)
    {
        var (opens, closes) = (member.Of.Rows[0].Date.DayNumber, member.Of.Rows[^1].Date.DayNumber);
        var extraDay = member.Policy.Flows == FlowTiming.Start ? 1 : 0;
        return member.Of.Rows.Skip(1).Sum(row => (row.Flow ?? 0) * (closes - row.Date.DayNumber + extraDay) / (closes - opens));
    }
}
