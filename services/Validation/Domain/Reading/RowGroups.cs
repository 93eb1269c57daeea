using System.Runtime.CompilerServices;
using Mpi.FileReading;

namespace Mpi.Validation.Domain;

/// <summary>Rows grouped by a small whole number, with a counting sort. Each group keeps the order in which its rows were given.</summary>
internal sealed class RowGroups
{
    private readonly int[] starts;

    /// <param name="keyOf">For each row of the file, from 0 to under <paramref name="count"/>, or -1 to leave the row out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowGroups(ReadOnlySpan<int> rows, ReadOnlySpan<int> keyOf, int count, ColumnBuffers workspace)
    {
        var next = new int[count + 2];
        foreach (var row in rows)
            next[keyOf[row] + 2]++;

        next[1] = 0;
        for (var key = 2; key < next.Length; key++)
            next[key] += next[key - 1];

        (All, starts, Count) = (workspace.Borrow<int>(next[^1]), next, count);
        var all = All.AsSpan();
        foreach (var row in rows)
        {
            if (keyOf[row] is >= 0 and var key)
                all[next[key + 1]++] = row;
        }
    }

    public ArraySegment<int> All { get; }

    public int Count { get; }

    public ArraySegment<int> this[int key] => All.Slice(starts[key], starts[key + 1] - starts[key]);
}
