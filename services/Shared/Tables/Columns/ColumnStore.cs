using System.Runtime.CompilerServices;

namespace Mpi.Tables;

/// <summary>One value for each row of a table that is being read. A row that is never written holds the default.</summary>
internal sealed class ColumnStore<T>(TableBuilder table)
    where T : unmanaged
{
    private T[] items = [];

    public ref T this[int row] => ref Rows(row, 1)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Rows(int first, int count)
    {
        if (first + count > items.Length)
            Grow(first + count);
        return items.AsSpan(first, count);
    }

    public ArraySegment<T> Build()
    {
        if (items.Length < table.Rows)
            Array.Resize(ref items, table.Rows);
        return new ArraySegment<T>(items, 0, table.Rows);
    }

    private void Grow(int needed) =>
        Array.Resize(ref items, Math.Max(Math.Max(needed, table.ExpectedRows), items.Length + (items.Length / 2) + 64));
}
