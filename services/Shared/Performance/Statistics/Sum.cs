using System.Runtime.CompilerServices;

namespace Mpi.Performance;

/// <summary>
/// Neumaier's compensated sum, which keeps track of rounding errors. Callers add in a fixed order, so the same values
/// always give the same bits.
/// </summary>
internal struct Sum
{
    private double total;
    private double roundingError;

    public int Count { get; private set; }
    public readonly double Total => total + roundingError;
    public readonly double Mean => Total / Count;

    /// <remarks>Knuth's two-sum gives the exact rounding error without a branch on which term is larger.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        var next = total + value;
        var added = next - total;
        roundingError += total - (next - added) + (value - added);
        total = next;
        Count++;
    }
}
