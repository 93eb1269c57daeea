using System.Numerics;
using System.Runtime.CompilerServices;

namespace Mpi.Validation.Domain;

/// <summary>Uses vector instructions to find the few rows of a number column that a rule needs to check.</summary>
internal static class ColumnScanner
{
    /// <returns>The rows whose absolute value is at least the limit. NaN never matches.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<int> AtLeast(ReadOnlySpan<double> values, double limit)
    {
        var rows = new List<int>();
        var width = Vector<double>.Count;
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
