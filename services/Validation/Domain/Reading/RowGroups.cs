using System.Runtime.CompilerServices;
using Mpi.FileReading;

namespace Mpi.Validation.Domain;

/// <summary>
/// Row numbers grouped by a small integer key, using a counting sort. Rows keep their order within a group.
/// </summary>
internal sealed class RowGroups
{
    private readonly int[] starts;

    /// <param name="keyOf">
    /// The key of each row of the file, from 0 to <paramref name="count"/> - 1, or -1 to leave the row out.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowGroups(ReadOnlySpan<int> rows, ReadOnlySpan<int> keyOf, int count, ColumnBuffers buffers)
    {
        // Count key k in next[k + 2]. After the running total, next[k + 1] is where group k starts. Placing the rows
        // advances it to where group k + 1 starts, so in the end next[k] is the start of group k.
        var next = new int[count + 2];
        foreach (var row in rows)
            next[keyOf[row] + 2]++;

        next[1] = 0;
        for (var key = 2; key < next.Length; key++)
            next[key] += next[key - 1];

        All = buffers.Rent<int>(next[^1]);
        Count = count;
        starts = next;
        var all = All.AsSpan();
        foreach (var row in rows)
        {
            var key = keyOf[row];
            if (key >= 0)
                all[next[key + 1]++] = row;
        }
    }

    /// <summary>The rows of all groups, in key order.</summary>
    public ArraySegment<int> All { get; }

    public int Count { get; }

    public ArraySegment<int> this[int key] => All.Slice(starts[key], starts[key + 1] - starts[key]);
}
