using Mpi.History;
using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>An unbroken run of a mandate's months in one index.</summary>
/// <param name="Allocation">That of its last month.</param>
internal sealed record MembershipPeriod(
    string Manager,
    Currency Currency,
    RiskCategory Category,
    Month First,
    double[] Returns,
    Allocation? Allocation
)
{
    public Month Last => First + (Returns.Length - 1);

    /// <summary>Cuts a mandate's months, up to <paramref name="last"/>, at each gap and each change of index.</summary>
    public static IEnumerable<MembershipPeriod> Of(IndexConstituent peer, Month last)
    {
        var (months, start, running) = (peer.Returns.Months, 0, default(RiskCategory?));
        for (var next = 0; next <= months.Length; next++)
        {
            var category =
                next < months.Length && months[next].Month <= last ? IndexIn(peer, months[next].Month) : null;
            if (category == running && (running is null || months[next].Month == months[next - 1].Month + 1))
                continue;

            if (running is not null)
                yield return Run(peer, running.Value, months.AsSpan(start, next - start));
            (start, running) = (next, category);
        }
    }

    /// <remarks>A manager's members stand together.</remarks>
    public static int Managers(List<MembershipPeriod> members) =>
        Enumerable
            .Range(0, members.Count)
            .Count(index => index == 0 || members[index].Manager != members[index - 1].Manager);

    public double In(Month month) => Returns[month - First];

    private static RiskCategory? IndexIn(IndexConstituent peer, Month month) =>
        peer.MembershipIn(month) == IndexMembership.Member ? peer.CategoryIn(month.Quarter) : null;

    private static MembershipPeriod Run(IndexConstituent peer, RiskCategory category, ReadOnlySpan<MandateMonth> months)
    {
        var returns = new double[months.Length];
        for (var index = 0; index < returns.Length; index++)
            returns[index] = months[index].Return;
        return new MembershipPeriod(
            peer.Manager,
            peer.Mandate.Currency,
            category,
            months[0].Month,
            returns,
            months[^1].Allocation
        );
    }
}
