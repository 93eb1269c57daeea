using System.Runtime.CompilerServices;

namespace Mpi.Validation;

/// <summary>Rows grouped by a small whole number, with a counting sort. Each group keeps the order in which its rows were given.</summary>
internal sealed class RowGroups
{
    private readonly int[] starts;

    /// <param name="keyOf">For each row of the file, from 0 to under <paramref name="count"/>, or -1 to leave the row out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowGroups(ReadOnlySpan<int> rows, ReadOnlySpan<int> keyOf, int count)
    {
        var next = new int[count + 2];
        foreach (var row in rows)
            next[keyOf[row] + 2]++;

        next[1] = 0;
        for (var key = 2; key < next.Length; key++)
            next[key] += next[key - 1];

        var all = GC.AllocateUninitializedArray<int>(next[^1]);
        foreach (var row in rows)
        {
            if (keyOf[row] is >= 0 and var key)
                all[next[key + 1]++] = row;
        }

        (All, starts, Count) = (all, next, count);
    }

    public int[] All { get; }

    public int Count { get; }

    public ArraySegment<int> this[int key] => new(All, starts[key], starts[key + 1] - starts[key]);
}
