namespace Mpi.FileReading;

/// <summary>
/// Rents out the large arrays that are needed to process one file, and returns them all to a process-wide pool when it
/// is disposed.
/// </summary>
/// <remarks>
/// Allocating new arrays for each file would cost more than parsing it. The pool holds weak references, so the garbage
/// collector can free idle arrays. Do not use a rented array, or a table built on one, after disposal.
/// </remarks>
internal sealed class ColumnBuffers : IDisposable
{
    private const int MinPooledLength = 4096;

    private static readonly List<WeakReference<Array>> Pool = [];

    private readonly List<Array> rented = [];

    /// <summary>Rents a zero-filled array. Small arrays are simply allocated.</summary>
    public ArraySegment<T> Rent<T>(int length)
        where T : unmanaged
    {
        if (length < MinPooledLength)
            return new T[length];

        var items = (T[]?)TakeFromPool(typeof(T[]), length);
        items?.AsSpan(0, length).Clear();
        rented.Add(items ??= new T[length]);
        return new ArraySegment<T>(items, 0, length);
    }

    public void Dispose()
    {
        lock (Pool)
            Pool.AddRange(rented.Select(items => new WeakReference<Array>(items)));
        rented.Clear();
    }

    /// <summary>Removes and returns the shortest pooled array that is long enough, or null if there is none.</summary>
    private static Array? TakeFromPool(Type type, int length)
    {
        lock (Pool)
        {
            Pool.RemoveAll(reference => !reference.TryGetTarget(out _));
            var (best, bestIndex) = (default(Array), 0);
            for (var i = 0; i < Pool.Count; i++)
            {
                if (
                    Pool[i].TryGetTarget(out var items)
                    && items.GetType() == type
                    && items.Length >= length
                    && (best is null || items.Length < best.Length)
                )
                {
                    (best, bestIndex) = (items, i);
                }
            }

            if (best is not null)
                Pool.RemoveAt(bestIndex);
            return best;
        }
    }
}
