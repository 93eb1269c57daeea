using System.Runtime.CompilerServices;

namespace Mpi.FileReading;

/// <summary>
/// A growable array with one value for each row of the table being read. A row that is never written holds the default
/// value.
/// </summary>
internal sealed class ColumnStore<T>(TableBuilder table)
    where T : unmanaged
{
    private ArraySegment<T> items = ArraySegment<T>.Empty;

    public ref T this[int row] => ref Rows(row, 1)[0];

    /// <summary>Returns a writable range of rows, growing the array if necessary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Rows(int first, int count)
    {
        if (first + count > items.Count)
            Grow(first + count);
        return items.AsSpan(first, count);
    }

    public ArraySegment<T> Build()
    {
        if (items.Count < table.Rows)
            Resize(table.Rows);
        return items[..table.Rows];
    }

    private void Grow(int minimumLength)
    {
        var grownByHalf = items.Count + (items.Count / 2) + 64;
        Resize(Math.Max(Math.Max(minimumLength, table.ExpectedRows), grownByHalf));
    }

    /// <remarks>
    /// Only the first array is rented, which has the final size when the row count is known. A rented array is held
    /// until the file has been processed, so renting on every resize would keep all the outgrown ones alive.
    /// </remarks>
    private void Resize(int length)
    {
        var larger = items.Count == 0 ? table.Buffers.Rent<T>(length) : new T[length];
        items.CopyTo(larger);
        items = larger;
    }
}
