using System.Numerics;
using System.Runtime.CompilerServices;

namespace Mpi.Performance;

/// <summary>Quickselect: puts one rank in its sorted place, in linear time.</summary>
internal static class Quickselect
{
    private const int FewEnoughToSort = 8;

    /// <summary>Afterwards nothing before <paramref name="rank"/> is greater, and nothing after it is less. No value may be NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(Span<double> values, int rank)
    {
        // Values chosen to defeat the pivots end in a sort.
        for (
            var rounds = 4 * BitOperations.Log2((uint)values.Length);
            values.Length > FewEnoughToSort && rounds > 0;
            rounds--
        )
        {
            var (one, two, three) = (
                values[values.Length / 4],
                values[values.Length / 2],
                values[^(values.Length / 4)]
            );
            var pivot = Math.Max(Math.Min(one, two), Math.Min(Math.Max(one, two), three));
            var below = Partition(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            // The pivot is the least, so its equals are set aside.
            if (below == 0 && (below = Partition(values, Math.BitIncrement(pivot))) > rank)
                return;
            values = values[below..];
            rank -= below;
        }

        values.Sort();
    }

    /// <remarks>Lomuto's scheme, with no branch on the values, since half of those would be mispredicted.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Partition(Span<double> values, double pivot)
    {
        var below = 0;
        for (var at = 0; at < values.Length; at++)
        {
            var value = values[at];
            values[at] = values[below];
            values[below] = value;
            below += value < pivot ? 1 : 0;
        }

        return below;
    }
}
