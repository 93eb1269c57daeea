using System.Runtime.CompilerServices;

namespace Mpi.History;

/// <summary>Finds a roster's portfolios by reference, quickest when they are asked for in order. It is for one thread.</summary>
internal sealed class PortfolioListIndex
{
    private readonly string[] references;
    private int hint;

    public PortfolioListIndex(ImmutableArray<KnownPortfolio> portfolios)
    {
        (All, references) = (portfolios, new string[portfolios.Length]);
        for (var position = 0; position < references.Length; position++)
            references[position] = portfolios[position].Reference;
    }

    public ImmutableArray<KnownPortfolio> All { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KnownPortfolio? Find(string reference) =>
        SortedNames.Find(references, reference, ref hint) ? All[hint] : null;
}
