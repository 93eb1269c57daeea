namespace Mpi.Tables;

/// <summary>A list that grows in chunks, so it never copies its items, and in which unwritten stretches take no memory.</summary>
internal sealed class SparseList<T>
    where T : struct
{
    private const int ChunkBits = 12;
    private const int ChunkLength = 1 << ChunkBits;

    private T[]?[] chunks = [];

    public T this[int index]
    {
        get => (uint)(index >> ChunkBits) < (uint)chunks.Length && chunks[index >> ChunkBits] is { } chunk
            ? chunk[index & (ChunkLength - 1)]
            : default;
        set
        {
            var number = index >> ChunkBits;
            if (number >= chunks.Length)
                Array.Resize(ref chunks, (2 * number) + 1);
            (chunks[number] ??= new T[ChunkLength])[index & (ChunkLength - 1)] = value;
        }
    }
}
