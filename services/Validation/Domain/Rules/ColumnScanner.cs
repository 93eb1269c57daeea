using System.Numerics;
using System.Runtime.CompilerServices;

namespace Mpi.Validation.Domain;

/// <summary>Finds the few rows of a column that a rule must look at.</summary>
internal static class ColumnScanner
{
    /// <returns>The rows whose value, whatever its sign, is at least the limit. NaN is not.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<int> AtLeast(ReadOnlySpan<double> values, double limit)
    {
        var (rows, width) = (new List<int>(), Vector<double>.Count);
        for (var first = 0; first < values.Length; first += width)
        {
            if (
                first + width <= values.Length
                && !Vector.GreaterThanOrEqualAny(Vector.Abs(new Vector<double>(values[first..])), new(limit))
            )
                continue;
            for (var row = first; row < Math.Min(first + width, values.Length); row++)
            {
                if (Math.Abs(values[row]) >= limit)
                    rows.Add(row);
            }
        }

        return rows;
    }
}
