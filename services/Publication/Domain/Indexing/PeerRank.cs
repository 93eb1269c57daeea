using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>
/// A mandate's annualised return over a number of years, and its rank among the mandates that were in its index for
/// that whole period.
/// </summary>
/// <param name="Rank">
/// 1 is the highest return, and equal returns share a rank. Null if too few managers are in the comparison.
/// </param>
/// <param name="MandateCount">
/// The number of mandates compared. It includes this mandate even if it is not in the index.
/// </param>
internal sealed record PeerRank(int Years, double Return, int? Rank, int MandateCount)
{
    /// <summary>The periods that are ranked, in years.</summary>
    public static readonly ImmutableArray<int> Periods = [1, 3, 5];

    public int? Quartile => Rank is { } rank ? (4 * (rank - 1) / MandateCount) + 1 : null;

    /// <returns>Null if the mandate lacks a month of the period.</returns>
    public static PeerRank? Calculate(
        int years,
        IndexConstituent own,
        IEnumerable<IndexConstituent> all,
        Quarter quarter,
        Methodology methodology
    )
    {
        if (AnnualisedReturn(own, _ => true) is not { } ownReturn)
            return null;

        var peers = new List<(string Manager, double Return)>();
        foreach (var peer in all.Where(IsOtherMandateInSameCurrency))
        {
            if (AnnualisedReturn(peer, month => IsInSameIndex(peer, month)) is { } peerReturn)
                peers.Add((peer.Manager, peerReturn));
        }

        var managers = peers.Select(peer => peer.Manager).Append(own.Manager).Distinct().Count();
        int? rank = managers >= methodology.MinimumManagers ? 1 + peers.Count(peer => peer.Return > ownReturn) : null;
        return new PeerRank(years, ownReturn, rank, MandateCount: peers.Count + 1);

        bool IsOtherMandateInSameCurrency(IndexConstituent peer) =>
            peer.Mandate.Currency == own.Mandate.Currency && (peer.Manager, peer.Mandate) != (own.Manager, own.Mandate);

        bool IsInSameIndex(IndexConstituent peer, Month month) =>
            peer.MembershipIn(month) == IndexMembership.Member
            && peer.CategoryIn(month.Quarter) == own.CategoryIn(quarter);

        double? AnnualisedReturn(IndexConstituent constituent, Func<Month, bool> includes)
        {
            var series = ReturnSeries.Of(
                constituent.Returns.Months,
                month => month.Month,
                month => includes(month.Month) ? month.Return : null
            );
            var window = series.Window(quarter.LastMonth, 12 * years);
            return window.HasValue ? Statistics.RoundForPublication(Statistics.Annualised(window.Value)) : null;
        }
    }
}
