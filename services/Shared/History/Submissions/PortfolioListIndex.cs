using System.Runtime.CompilerServices;

namespace Mpi.History;

/// <summary>
/// Looks up portfolios by reference. It is fastest when they are requested in sorted order, and is not thread-safe.
/// </summary>
internal sealed class PortfolioListIndex
{
    private readonly string[] references;
    private int hint;

    public PortfolioListIndex(ImmutableArray<KnownPortfolio> portfolios)
    {
        All = portfolios;
        references = new string[portfolios.Length];
        for (var position = 0; position < references.Length; position++)
            references[position] = portfolios[position].Reference;
    }

    public ImmutableArray<KnownPortfolio> All { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KnownPortfolio? Find(string reference) =>
        SortedNames.Find(references, reference, ref hint) ? All[hint] : null;
}
