using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Mpi.FileReading;

/// <summary>
/// A hash table from the raw bytes of a short cell to its code (the one-based index of its value in the column), so
/// that a repeated cell is decoded only once.
/// </summary>
/// <remarks>
/// A key is one 32-byte vector. Probing is linear and stops after <see cref="MaxProbes"/> steps, when the last slot is
/// overwritten, so colliding names cannot make lookups slow. Code 0 marks an empty slot.
/// </remarks>
internal sealed class CodeCache
{
    public const int MaxCellBytes = 31;

    private const int MaxProbes = 8,
        MaxSlots = 1 << 20;

    private Entry[] slots = new Entry[64];
    private int count;

    // 32 set bytes, then 32 clear ones. The 32 bytes from offset 32 - n are a mask that keeps the first n of a vector.
    // csharpier-ignore
    private static ReadOnlySpan<byte> PrefixMasks =>
        [
            255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
            255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        ];

    /// <summary>Writes the code of each of one column's cells in a batch of rows.</summary>
    /// <param name="decode">
    /// Called with the row's index in the batch when its cell is not cached. It stores the cell and returns its code,
    /// or 0 if the cell must not be cached.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<int> codes, VectorizedRowSplitter batch, int position, Func<int, int> decode)
    {
        var cells = batch.Column(position);
        var (previousKey, code) = (Vector256<byte>.Zero, 0);
        for (var row = 0; row < codes.Length; row++)
        {
            var (start, length) = cells[row];
            if (length == 0)
                continue;
            if (length > MaxCellBytes)
            {
                decode(row);
                continue;
            }

            // The key is padded with zeros. XOR with a line feed, which no cell contains, makes every real byte
            // non-zero, so that a NUL in a cell cannot be confused with the padding.
            var key =
                (Vector256.Create(cells.Bytes.Slice(start, 32)) ^ Vector256.Create((byte)'\n'))
                & Vector256.Create(PrefixMasks.Slice(32 - length, 32));
            // Sorted files often repeat the cell above, which needs no lookup.
            if (key != previousKey || code == 0)
            {
                ref var entry = ref FindSlot(key);
                (previousKey, code) = (key, entry.Key == key ? entry.Code : Insert(key, decode(row)));
            }

            if (code != 0)
                codes[row] = code;
        }
    }

    /// <summary>Returns the key's slot, or else an empty slot, or else the last slot that was probed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry FindSlot(Vector256<byte> key)
    {
        var words = key.AsUInt64();
        var hash =
            (words[0] * 0x9E3779B97F4A7C15)
            + (words[1] * 0xBF58476D1CE4E5B9)
            + ((words[2] ^ (words[3] * 31)) * 0x94D049BB133111EB);
        var slot = (int)(((hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15) >> 40);
        for (var last = slot + MaxProbes; ; slot++)
        {
            ref var entry = ref slots[slot & (slots.Length - 1)];
            if (entry.Key == key || entry.Code == 0 || slot == last)
                return ref entry;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Insert(Vector256<byte> key, int code)
    {
        if (code == 0)
            return 0;

        if (++count > slots.Length / 2 && slots.Length < MaxSlots)
        {
            var old = slots;
            slots = new Entry[4 * old.Length];
            foreach (ref var entry in old.AsSpan())
            {
                if (entry.Code != 0)
                    FindSlot(entry.Key) = entry;
            }
        }

        FindSlot(key) = new Entry(key, code);
        return code;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(Vector256<byte> Key, int Code);
}
