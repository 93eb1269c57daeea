using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Mpi.FileReading;

/// <summary>Remembers the codes that short cells were given, by their bytes, so that a repeated cell is never decoded.</summary>
/// <remarks>It gives up on a crowded slot, so no choice of names can make it slow.</remarks>
internal sealed class CodeCache
{
    public const int LongestCell = 31;

    private const int MostProbes = 8,
        MostSlots = 1 << 20;

    private Entry[] slots = new Entry[64];
    private int count;

    private static ReadOnlySpan<byte> Mask =>
        [
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            255,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
        ];

    /// <summary>Fills in the codes of a column's cells in a run.</summary>
    /// <param name="learn">Takes the cell of a row in the run. It answers with its code, or with 0 if that must not be remembered.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<int> codes, VectorizedRowSplitter run, int position, Func<int, int> learn)
    {
        var cells = run.Column(position);
        var (above, code) = (Vector256<byte>.Zero, 0);
        for (var row = 0; row < codes.Length; row++)
        {
            var (start, length) = cells[row];
            if (length == 0)
                continue;
            if (length > LongestCell)
            {
                learn(row);
                continue;
            }

            // Every byte is turned by a line feed, which no cell holds, so that none can pass for the padding.
            var key =
                (Vector256.Create(cells.Bytes.Slice(start, 32)) ^ Vector256.Create((byte)'\n'))
                & Vector256.Create(Mask.Slice(32 - length, 32));
            if (key != above || code == 0)
            {
                ref var entry = ref Find(key);
                (above, code) = (key, entry.Key == key ? entry.Code : Remember(key, learn(row)));
            }

            if (code != 0)
                codes[row] = code;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry Find(Vector256<byte> key)
    {
        var words = key.AsUInt64();
        var mixed =
            (words[0] * 0x9E3779B97F4A7C15)
            + (words[1] * 0xBF58476D1CE4E5B9)
            + ((words[2] ^ (words[3] * 31)) * 0x94D049BB133111EB);
        var slot = (int)(((mixed ^ (mixed >> 32)) * 0x9E3779B97F4A7C15) >> 40);
        for (var last = slot + MostProbes; ; slot++)
        {
            ref var entry = ref slots[slot & (slots.Length - 1)];
            if (entry.Key == key || entry.Code == 0 || slot == last)
                return ref entry;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Remember(Vector256<byte> key, int code)
    {
        if (code == 0)
            return 0;

        if (++count > slots.Length / 2 && slots.Length < MostSlots)
        {
            var old = slots;
            slots = new Entry[4 * old.Length];
            foreach (ref var entry in old.AsSpan())
            {
                if (entry.Code != 0)
                    Find(entry.Key) = entry;
            }
        }

        Find(key) = new Entry(key, code);
        return code;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(Vector256<byte> Key, int Code);
}
