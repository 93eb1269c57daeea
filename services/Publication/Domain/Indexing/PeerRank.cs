using Mpi.History;
using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>A mandate's annualised return, and its place among the mandates that were in its index for the whole period.</summary>
/// <param name="Rank">From 1, the highest return. Equal returns share a rank. Null if too few managers are in the comparison.</param>
/// <param name="Of">How many mandates are compared, itself included even if it is not in the index.</param>
internal sealed record PeerRank(int Years, double Return, int? Rank, int Of)
{
    public static readonly ImmutableArray<int> Periods = [1, 3, 5];

    public int? Quartile => Rank is { } rank ? (4 * (rank - 1) / Of) + 1 : null;

    /// <returns>Null if the mandate lacks a month of the period.</returns>
    public static PeerRank? Over(
        int years,
        IndexConstituent own,
        IEnumerable<IndexConstituent> all,
        Quarter quarter,
        Methodology methodology
    )
    {
        if (ReturnOf(own, _ => true) is not { } value)
            return null;

        var others = (
            from peer in all
            where
                peer.Mandate.Currency == own.Mandate.Currency
                && (peer.Manager, peer.Mandate) != (own.Manager, own.Mandate)
            let other = ReturnOf(peer, month =>
                peer.MembershipIn(month) == IndexMembership.Member
                && peer.CategoryIn(month.Quarter) == own.CategoryIn(quarter)
            )
            where other is not null
            select (peer.Manager, Return: other.Value)
        ).ToList();
        var enough =
            others.Select(other => other.Manager).Append(own.Manager).Distinct().Count() >= methodology.MinimumManagers;
        return new PeerRank(
            years,
            value,
            enough ? 1 + others.Count(other => other.Return > value) : null,
            others.Count + 1
        );

        double? ReturnOf(IndexConstituent peer, Func<Month, bool> counts) =>
            ReturnSeries
                .Of(peer.Returns.Months, month => month.Month, month => counts(month.Month) ? month.Return : null)
                .Window(quarter.LastMonth, 12 * years)
                is { HasValue: true, Value: var window }
                ? Statistics.RoundForPublication(Statistics.Annualised(window))
                : null;
    }
}
