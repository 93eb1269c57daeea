using System.Runtime.CompilerServices;

namespace Mpi.FileReading;

/// <summary>One value for each row of a table that is being read. A row that is never written holds the default.</summary>
internal sealed class ColumnStore<T>(TableBuilder table)
    where T : unmanaged
{
    private ArraySegment<T> items = ArraySegment<T>.Empty;

    public ref T this[int row] => ref Rows(row, 1)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Rows(int first, int count)
    {
        if (first + count > items.Count)
            Resize(Math.Max(Math.Max(first + count, table.ExpectedRows), items.Count + (items.Count / 2) + 64));
        return items.AsSpan(first, count);
    }

    public ArraySegment<T> Build()
    {
        if (items.Count < table.Rows)
            Resize(table.Rows);
        return items[..table.Rows];
    }

    /// <remarks>A loan lasts until the file is done with, so only a column whose length is known takes one.</remarks>
    private void Resize(int length)
    {
        var larger = items.Count == 0 ? table.Workspace.Borrow<T>(length) : new T[length];
        items.CopyTo(larger);
        items = larger;
    }
}
