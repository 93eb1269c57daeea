using System.Numerics;
using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.History;

namespace Mpi.Validation.Domain;

/// <summary>
/// The asset allocation columns of a file, or its currency allocation columns. Each row gives its weights either as
/// percentages or as fractions that total 1.
/// </summary>
/// <remarks>A "bare" number is one written without a percent sign, so its unit has to be inferred.</remarks>
internal sealed class AllocationColumns
{
    private readonly (int Position, NumberColumn Numbers)[] presentColumns;
    private readonly int classCount;
    private readonly Lazy<bool> mostlyPercentages;
    private readonly RowKind[] kinds;

    public AllocationColumns(Table table, ImmutableArray<Column> columns)
    {
        classCount = columns.Length;
        presentColumns =
        [
            .. from column in columns.Index()
            let numbers = table.Numbers(column.Item)
            where numbers is not null
            select (column.Index, numbers),
        ];
        FirstColumn = presentColumns.Length == 0 ? null : columns[presentColumns[0].Position];
        mostlyPercentages = new(() => MostRowsArePercentages(table.Rows));
        kinds = new RowKind[table.Rows];
        if (presentColumns.Length > 0)
            ClassifyRows();
    }

    /// <summary>The classification of a row by the sum of its weights. Unusual rows need a closer check.</summary>
    private enum RowKind : byte
    {
        Blank,
        Percentages,
        Fractions,
        Unusual,
    }

    public Column? FirstColumn { get; }

    /// <summary>The rows whose weights may not total 100%. All other rows are blank or known to be valid.</summary>
    public IEnumerable<int> UnusualRows
    {
        get
        {
            var row = 0;
            while (kinds.AsSpan(row).IndexOf(RowKind.Unusual) is >= 0 and var offset)
            {
                row += offset;
                yield return row;
                row++;
            }
        }
    }

    /// <summary>Whether a total, as a fraction, is within one percentage point of 100%.</summary>
    public static bool IsNear100Percent(double total) => Math.Round(total, 9) is >= 0.99 and <= 1.01;

    /// <summary>The row's total as a fraction. Null if it gives no weight; NaN if one cannot be read.</summary>
    public double? Total(int row)
    {
        var sum = Sum(row);
        if (!sum.HasWeights)
            return null;

        return sum.WithPercentSign + (AreFractions(sum) ? sum.Bare : sum.Bare / 100);
    }

    /// <summary>The row's weights as fractions. Null if it has none, or if one cannot be read.</summary>
    public double[]? Weights(int row)
    {
        if (Sum(row) is not { HasWeights: true } sum || double.IsNaN(sum.Bare + sum.WithPercentSign))
            return null;

        var weights = new double[classCount];
        var fractions = AreFractions(sum);
        foreach (var (position, numbers) in presentColumns)
        {
            if (!numbers.IsBlank(row) && numbers[row] != 0)
                weights[position] =
                    fractions || numbers.IsPercent(row) ? numbers[row] : Percent.ToFraction(numbers[row]);
        }
        return weights;
    }

    /// <summary>Copies the weights of the given rows to a batch, as fractions. Every cell must be readable.</summary>
    /// <param name="rows">The row for each of the batch's portfolios, or -1 if it has none.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(ReadOnlySpan<int> rows, WeightColumns target)
    {
        var units = new RowKind[rows.Length];
        for (var portfolio = 0; portfolio < rows.Length; portfolio++)
        {
            var row = rows[portfolio];
            if (row < 0 || kinds[row] == RowKind.Blank)
                continue;

            target.MarkReported(portfolio);
            units[portfolio] = kinds[row] == RowKind.Unusual && AreFractions(Sum(row)) ? RowKind.Fractions : kinds[row];
        }

        foreach (var (position, numbers) in presentColumns)
            target.SetClass(position, Gather(numbers, rows, units));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Gather(NumberColumn numbers, ReadOnlySpan<int> rows, ReadOnlySpan<RowKind> units)
    {
        var weights = GC.AllocateUninitializedArray<double>(rows.Length);
        var values = numbers.Values;

        // Fetch the values in a loop of their own, so that the processor can overlap the cache misses.
        for (var portfolio = 0; portfolio < weights.Length; portfolio++)
            weights[portfolio] = values[Math.Max(0, rows[portfolio])];

        for (var portfolio = 0; portfolio < weights.Length; portfolio++)
        {
            var weight = weights[portfolio];
            var unit = units[portfolio];

            // Adding 0.0 turns a negative zero into zero.
            if (unit == RowKind.Blank || double.IsNaN(weight))
                weights[portfolio] = 0;
            else if (unit == RowKind.Fractions || (numbers.HasPercents && numbers.IsPercent(rows[portfolio])))
                weights[portfolio] = weight + 0.0;
            else
                weights[portfolio] = Percent.ToFraction(weight) + 0.0;
        }

        return weights;
    }

    // When most rows are percentages, a single 1 is more likely a mistake than 100% in one class.
    private bool AreFractions(in RowSum sum) =>
        IsNear100Percent(sum.Bare + sum.WithPercentSign) && !(sum.BareCells == 1 && mostlyPercentages.Value);

    /// <summary>
    /// Classifies every row. Nearly all rows use one unit and total well within the limits, so summing the columns in
    /// blocks avoids most row-by-row work.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ClassifyRows()
    {
        const int BlockSize = 1024;
        var hasPercentSigns = Array.Exists(presentColumns, column => column.Numbers.HasPercents);
        Span<double> totals = stackalloc double[BlockSize];
        for (var first = 0; first < kinds.Length; first += BlockSize)
        {
            var block = totals[..Math.Min(BlockSize, kinds.Length - first)];
            block.Clear();
            foreach (var (_, numbers) in presentColumns)
                AddSkippingBlanks(numbers.Values.Slice(first, block.Length), block);
            for (var row = first; row < first + block.Length; row++)
            {
                var isClearlyPercentages = !hasPercentSigns && block[row - first] is > 99.001 and < 100.999;
                kinds[row] = isClearlyPercentages ? RowKind.Percentages : KindOf(Sum(row));
            }
        }
    }

    private bool MostRowsArePercentages(int rowCount)
    {
        var percentagesLessFractions = 0;
        for (var row = 0; row < rowCount; row++)
        {
            var total = Sum(row).Bare;
            if (total > 50)
                percentagesLessFractions++;
            else if (total > 0.5)
                percentagesLessFractions--;
        }

        return percentagesLessFractions > 0;
    }

    private static RowKind KindOf(in RowSum sum)
    {
        if (!sum.HasWeights)
            return RowKind.Blank;

        var isClearlyFractions = sum.BareCells != 1 && sum.Bare + sum.WithPercentSign is > 0.99001 and < 1.00999;
        return isClearlyFractions ? RowKind.Fractions : RowKind.Unusual;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSkippingBlanks(ReadOnlySpan<double> weights, Span<double> totals)
    {
        var row = 0;
        for (; row + Vector<double>.Count <= weights.Length; row += Vector<double>.Count)
        {
            var vector = new Vector<double>(weights[row..]);
            (new Vector<double>(totals[row..]) + Vector.AndNot(vector, Vector.IsNaN(vector))).CopyTo(totals[row..]);
        }

        for (; row < weights.Length; row++)
            totals[row] += double.IsNaN(weights[row]) ? 0 : weights[row];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RowSum Sum(int row)
    {
        var hasWeights = false;
        var withPercentSign = 0.0;
        var bare = 0.0;
        var bareCells = 0;
        foreach (var (_, numbers) in presentColumns)
        {
            if (numbers.IsBlank(row))
                continue;

            hasWeights = true;
            if (numbers.IsPercent(row))
            {
                withPercentSign += numbers[row];
            }
            else
            {
                bare += numbers[row];
                bareCells += numbers[row] == 0 ? 0 : 1;
            }
        }

        return new RowSum(hasWeights, withPercentSign, bare, bareCells);
    }

    /// <param name="WithPercentSign">The sum of the cells that have a percent sign, as a fraction.</param>
    /// <param name="Bare">The sum of the other cells, as written.</param>
    /// <param name="BareCells">The number of bare cells that are not zero.</param>
    private readonly record struct RowSum(bool HasWeights, double WithPercentSign, double Bare, int BareCells);
}
