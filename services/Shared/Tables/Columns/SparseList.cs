namespace Mpi.Tables;

/// <summary>A list that grows in chunks, so it never copies its items, and in which unwritten stretches take no memory.</summary>
internal sealed class SparseList<T>
    where T : unmanaged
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
            var chunk = (uint)number < (uint)chunks.Length ? chunks[number] : null;
            (chunk ?? AddChunk(number))[index & (ChunkLength - 1)] = value;
        }
    }

    private T[] AddChunk(int number)
    {
        if (number >= chunks.Length)
            Array.Resize(ref chunks, (2 * number) + 1);

        // Pinning keeps the collector from copying a large table from one generation to the next.
        return chunks[number] = GC.AllocateArray<T>(ChunkLength, pinned: number > 0);
    }
}
