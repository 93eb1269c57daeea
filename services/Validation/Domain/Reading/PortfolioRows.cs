namespace Mpi.Validation.Domain;

/// <summary>One portfolio's rows in a file: the first for each month, in order.</summary>
/// <param name="Known">What earlier files made of the portfolio, if they had it.</param>
internal sealed record PortfolioRows(string Portfolio, ArraySegment<int> Rows, KnownPortfolio? Known)
{
    public int LastRow => Rows[^1];
}
