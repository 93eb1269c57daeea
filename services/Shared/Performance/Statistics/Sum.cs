using System.Runtime.CompilerServices;

namespace Mpi.Performance;

/// <summary>Neumaier's compensated sum. Callers add in a fixed order, so the same values always give the same bits.</summary>
internal struct Sum
{
    private double total;
    private double lost;

    public int Count { get; private set; }
    public readonly double Total => total + lost;
    public readonly double Mean => Total / Count;

    /// <remarks>Knuth's two-sum finds exactly what the addition lost, without asking which term is the larger.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        var next = total + value;
        var added = next - total;
        lost += total - (next - added) + (value - added);
        total = next;
        Count++;
    }
}
