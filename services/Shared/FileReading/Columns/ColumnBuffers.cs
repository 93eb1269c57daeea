namespace Mpi.FileReading;

/// <summary>Lends the large arrays that the work on one file needs, and takes them all back when it is disposed of.</summary>
/// <remarks>
/// Fresh memory for each file would cost more than its parsing. Arrays that lie idle are held weakly, so a collection frees them.
/// Nothing that was made with a workspace may be used after it.
/// </remarks>
internal sealed class ColumnBuffers : IDisposable
{
    private const int FewestLent = 4096;

    private static readonly List<WeakReference<Array>> Idle = [];

    private readonly List<Array> lent = [];

    /// <returns>Zeros.</returns>
    public ArraySegment<T> Borrow<T>(int length)
        where T : unmanaged
    {
        if (length < FewestLent)
            return new T[length];

        var items = (T[]?)TakeIdle(typeof(T[]), length);
        items?.AsSpan(0, length).Clear();
        lent.Add(items ??= new T[length]);
        return new ArraySegment<T>(items, 0, length);
    }

    public void Dispose()
    {
        lock (Idle)
            Idle.AddRange(lent.Select(items => new WeakReference<Array>(items)));
        lent.Clear();
    }

    /// <returns>The shortest that is long enough.</returns>
    private static Array? TakeIdle(Type type, int length)
    {
        lock (Idle)
        {
            Idle.RemoveAll(idle => !idle.TryGetTarget(out _));
            var (best, position) = (default(Array), 0);
            for (var at = 0; at < Idle.Count; at++)
            {
                if (
                    Idle[at].TryGetTarget(out var items)
                    && items.GetType() == type
                    && items.Length >= length
                    && (best is null || items.Length < best.Length)
                )
                {
                    (best, position) = (items, at);
                }
            }

            if (best is not null)
                Idle.RemoveAt(position);
            return best;
        }
    }
}
