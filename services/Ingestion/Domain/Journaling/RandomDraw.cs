using System.Text;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>Draws a reproducible random sample of portfolios.</summary>
internal static class RandomDraw
{
    /// <summary>
    /// Returns the references with the lowest SHA-256 of "seed:REFERENCE". No random number generator is involved, so
    /// anyone can repeat the draw with any tool.
    /// </summary>
    public static ImmutableList<string> From(IEnumerable<string> population, int count, string seed) =>
        [
            .. population
                .OrderBy(
                    reference => BlobStore.HashOf(Encoding.UTF8.GetBytes($"{seed}:{reference.ToUpperInvariant()}")),
                    StringComparer.Ordinal
                )
                .Take(count),
        ];
}
