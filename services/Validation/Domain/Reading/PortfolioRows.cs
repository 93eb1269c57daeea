namespace Mpi.Validation.Domain;

/// <summary>One portfolio's rows in a returns file, in month order and without duplicates.</summary>
/// <param name="Known">The portfolio as earlier files reported it, or null if it is new.</param>
internal sealed record PortfolioRows(string Portfolio, ArraySegment<int> Rows, KnownPortfolio? Known)
{
    public int LastRow => Rows[^1];
}
