using Mpi.History;
using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>Finds the members that come or go with no flow to account for it, as they would if a valuation were missing.</summary>
internal static class MembershipChanges
{
    public static IEnumerable<Finding> Of(List<MemberMonth> lines, FirmValuations valuations)
    {
        if (lines.Count == 0)
            yield break;

        var linesOf = lines.ToLookup(line => line.Reference, Names.Comparer);
        var firstMonth = valuations.Months[0];
        var lastMonth = valuations.Months.FindLast(month =>
            valuations.In(month).Any(one => one.ClosingValue is not null)
        );
        foreach (var ledger in valuations.Ledgers)
        {
            var name = SummarySeries.Label(ledger.Portfolio);
            var months = linesOf[name].Select(line => line.Month).ToList();
            if (months.Count == 0)
                continue;

            var (first, last) = (ledger.FirstValuation!, ledger.LastValuation!);
            if (ledger.StopsBefore(lastMonth) && months[^1] >= Month.Of(last.Date) - 1)
            {
                yield return new Finding(
                    Severity.Warning,
                    "member-stops",
                    $"{name} has no valuation after {last.Date:d MMMM yyyy}, when it held {last.Value:N2}, so it leaves the composite. "
                        + "Give its later valuations, or its closing withdrawal with a value of 0."
                );
            }

            if (
                first is { Value: > 0, Flow: not > 0 }
                && Month.Of(first.Date) > firstMonth
                && months[0] <= Month.Of(first.Date) + 1
            )
            {
                yield return new Finding(
                    Severity.Note,
                    "member-joins",
                    $"{name} is first valued on {first.Date:d MMMM yyyy}, with no flow that funds it. It is in no earlier month."
                );
            }
        }
    }
}
