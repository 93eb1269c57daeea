using System.Numerics;
using System.Runtime.CompilerServices;

namespace Mpi.Performance;

/// <summary>The quickselect algorithm: moves the value of one rank to its sorted position in linear time.</summary>
internal static class Quickselect
{
    private const int SortThreshold = 8;

    /// <summary>
    /// Reorders the values so that none before <paramref name="rank"/> is greater than the value there, and none after
    /// it is less. No value may be NaN.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MoveToRank(Span<double> values, int rank)
    {
        // The rounds are limited, so input that keeps giving bad pivots falls back to a sort and cannot take quadratic
        // time.
        for (
            var rounds = 4 * BitOperations.Log2((uint)values.Length);
            values.Length > SortThreshold && rounds > 0;
            rounds--
        )
        {
            var (first, second, third) = (
                values[values.Length / 4],
                values[values.Length / 2],
                values[^(values.Length / 4)]
            );

            // The pivot is the median of three samples.
            var pivot = Math.Max(Math.Min(first, second), Math.Min(Math.Max(first, second), third));
            var below = Partition(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            if (below == 0)
            {
                // The pivot is the smallest value. Split off the values equal to it, so that the range still shrinks.
                below = Partition(values, Math.BitIncrement(pivot));
                if (below > rank)
                    return;
            }

            values = values[below..];
            rank -= below;
        }

        values.Sort();
    }

    /// <summary>Moves the values below the pivot to the front, and returns how many there are.</summary>
    /// <remarks>
    /// Lomuto's scheme without a branch on the values, since half of such branches would be mispredicted.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Partition(Span<double> values, double pivot)
    {
        var below = 0;
        for (var index = 0; index < values.Length; index++)
        {
            var value = values[index];
            values[index] = values[below];
            values[below] = value;
            below += value < pivot ? 1 : 0;
        }

        return below;
    }
}
