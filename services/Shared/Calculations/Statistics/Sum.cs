namespace Mpi.Calculations;

/// <summary>Neumaier's compensated sum. Callers add in a fixed order, so the same values always give the same bits.</summary>
internal struct Sum
{
    private double total;
    private double lost;

    public int Count { get; private set; }
    public readonly double Total => total + lost;
    public readonly double Mean => Total / Count;

    public void Add(double value)
    {
        var next = total + value;
        lost += Math.Abs(total) >= Math.Abs(value) ? total - next + value : value - next + total;
        total = next;
        Count++;
    }
}
