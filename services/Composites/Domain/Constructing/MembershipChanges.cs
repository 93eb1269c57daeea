using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>
/// Reports members that join or leave a composite without a cash flow to explain it, since that usually means that
/// valuations are missing.
/// </summary>
internal static class MembershipChanges
{
    public static IEnumerable<Finding> Of(List<MemberMonth> lines, FirmValuations valuations)
    {
        if (lines.Count == 0)
            yield break;

        var linesByPortfolio = lines.ToLookup(line => line.Reference, Names.Comparer);
        var firstMonth = valuations.Months[0];
        var lastMonth = valuations.Months.FindLast(month =>
            valuations.In(month).Any(portfolioMonth => portfolioMonth.ClosingValue is not null)
        );
        foreach (var history in valuations.Portfolios)
        {
            var name = SummarySeries.Label(history.Portfolio);
            var months = linesByPortfolio[name].Select(line => line.Month).ToList();
            if (months.Count == 0)
                continue;

            var first = history.FirstValuation!;
            var last = history.LastValuation!;
            var isMemberUntilLastValuation = months[^1] >= Month.Of(last.Date) - 1;
            if (history.StopsBefore(lastMonth) && isMemberUntilLastValuation)
            {
                yield return new Finding(
                    Severity.Warning,
                    "member-stops",
                    $"{name} has no valuation after {last.Date:d MMMM yyyy}, when it held {last.Value:N2}, so it leaves the composite. "
                        + "Give its later valuations, or its closing withdrawal with a value of 0."
                );
            }

            var startsLateWithoutFunding = first is { Value: > 0, Flow: not > 0 } && Month.Of(first.Date) > firstMonth;
            var isMemberFromFirstValuation = months[0] <= Month.Of(first.Date) + 1;
            if (startsLateWithoutFunding && isMemberFromFirstValuation)
            {
                yield return new Finding(
                    Severity.Note,
                    "member-joins",
                    $"{name} is first valued on {first.Date:d MMMM yyyy}, with no flow that funds it. "
                        + "It is not included in any earlier month."
                );
            }
        }
    }
}
