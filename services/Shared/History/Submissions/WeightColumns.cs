using System.Runtime.InteropServices;

namespace Mpi.History;

/// <summary>
/// The allocation weights of a batch's portfolios, with one column per asset class or currency. A column in which every
/// weight is zero, as most are, is not allocated.
/// </summary>
internal sealed class WeightColumns(int classes, int capacity)
{
    private readonly double[]?[] columns = new double[classes][];
    private readonly int[] hasAllocation = new int[capacity];

    public int Classes => classes;

    /// <summary>One class's weight for each portfolio. Empty if every weight is zero.</summary>
    public ReadOnlySpan<double> this[int weightClass] => columns[weightClass];

    public bool Has(int portfolio) => hasAllocation[portfolio] != 0;

    public double[]? Of(int portfolio) =>
        Has(portfolio) ? Array.ConvertAll(columns, column => column?[portfolio] ?? 0) : null;

    public void Set(int portfolio, ReadOnlySpan<double> weights)
    {
        MarkReported(portfolio);
        for (var weightClass = 0; weightClass < weights.Length; weightClass++)
        {
            if (weights[weightClass] != 0)
                (columns[weightClass] ??= new double[capacity])[portfolio] = weights[weightClass];
        }
    }

    /// <summary>Records that the portfolio has an allocation. Its weights are zero until they are set.</summary>
    public void MarkReported(int portfolio) => hasAllocation[portfolio] = 1;

    /// <summary>
    /// Sets a whole column, without copying the array. It must have a weight for every portfolio and no negative zero.
    /// </summary>
    public void SetClass(int weightClass, double[] weights) =>
        columns[weightClass] = MemoryMarshal.Cast<double, long>(weights).ContainsAnyExcept(0) ? weights : null;

    public void Write(BinaryWriter writer, int portfolios)
    {
        BatchEncoding.Write(writer, hasAllocation.AsSpan(0, portfolios));
        foreach (var column in columns)
        {
            writer.Write(column is not null);
            if (column is not null)
                BatchEncoding.Write(writer, column.AsSpan(0, portfolios));
        }
    }

    public void Read(BinaryReader reader)
    {
        BatchEncoding.Read(reader, hasAllocation);
        foreach (ref var column in columns.AsSpan())
        {
            if (reader.ReadBoolean())
                BatchEncoding.Read(reader, column = new double[capacity]);
        }
    }
}
