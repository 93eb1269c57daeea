using System.Numerics;
using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

/// <summary>A file's asset columns, or its currency columns. A row's weights are percentages, or fractions that total 1.</summary>
internal sealed class AllocationColumns
{
    private readonly (int Position, NumberColumn Numbers)[] present;
    private readonly int width;
    private readonly Lazy<bool> mostlyPercentages;
    private readonly RowKind[] kinds;

    public AllocationColumns(Table table, ImmutableArray<Column> columns)
    {
        width = columns.Length;
        present =
        [
            .. from column in columns.Index()
            let numbers = table.Numbers(column.Item)
            where numbers is not null
            select (column.Index, numbers),
        ];
        FirstColumn = present.Length == 0 ? null : columns[present[0].Position];
        mostlyPercentages = new(() =>
            Enumerable
                .Range(0, table.Rows)
                .Sum(row =>
                    Sum(row).Bare switch
                    {
                        > 50 => 1,
                        > 0.5 => -1,
                        _ => 0,
                    }
                ) > 0
        );
        kinds = new RowKind[table.Rows];
        if (present.Length > 0)
            Screen();
    }

    /// <summary>What a quick sum of a row's weights shows.</summary>
    private enum RowKind : byte
    {
        Blank,
        Percentages,
        Fractions,
        Unusual,
    }

    public Column? FirstColumn { get; }

    /// <summary>The only rows whose weights may not make a whole.</summary>
    public IEnumerable<int> UnusualRows
    {
        get
        {
            for (var row = 0; kinds.AsSpan(row).IndexOf(RowKind.Unusual) is >= 0 and var ahead; row += ahead + 1)
                yield return row + ahead;
        }
    }

    public static bool IsWhole(double total) => Math.Round(total, 9) is >= 0.99 and <= 1.01;

    /// <summary>The row's total as a fraction. Null if it gives no weight; NaN if one cannot be read.</summary>
    public double? Total(int row) =>
        Sum(row) is { Given: true } sum ? sum.Marked + (AreFractions(sum) ? sum.Bare : sum.Bare / 100) : null;

    public double[]? Weights(int row)
    {
        if (Sum(row) is not { Given: true } sum || double.IsNaN(sum.Bare + sum.Marked))
            return null;

        var (weights, fractions) = (new double[width], AreFractions(sum));
        foreach (var (position, numbers) in present)
        {
            if (!numbers.IsBlank(row) && numbers[row] != 0)
                weights[position] =
                    fractions || numbers.IsPercent(row) ? numbers[row] : Percent.ToFraction(numbers[row]);
        }
        return weights;
    }

    /// <summary>Gives portfolios the <see cref="Weights"/> of rows in which every cell can be read.</summary>
    /// <param name="rows">One for each portfolio, or -1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(ReadOnlySpan<int> rows, WeightColumns target)
    {
        var units = new RowKind[rows.Length];
        for (var portfolio = 0; portfolio < rows.Length; portfolio++)
        {
            if (rows[portfolio] is not (>= 0 and var row) || kinds[row] == RowKind.Blank)
                continue;

            target.Give(portfolio);
            units[portfolio] = kinds[row] == RowKind.Unusual && AreFractions(Sum(row)) ? RowKind.Fractions : kinds[row];
        }

        foreach (var (position, numbers) in present)
            target.SetClass(position, Gather(numbers, rows, units));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Gather(NumberColumn numbers, ReadOnlySpan<int> rows, ReadOnlySpan<RowKind> units)
    {
        var weights = GC.AllocateUninitializedArray<double>(rows.Length);
        var values = numbers.Values;

        // A loop that only fetches lets the processor wait for many rows at once.
        for (var portfolio = 0; portfolio < weights.Length; portfolio++)
            weights[portfolio] = values[Math.Max(0, rows[portfolio])];

        for (var portfolio = 0; portfolio < weights.Length; portfolio++)
        {
            var (weight, unit) = (weights[portfolio], units[portfolio]);
            weights[portfolio] =
                unit == RowKind.Blank || double.IsNaN(weight) ? 0
                : unit == RowKind.Fractions || (numbers.HasPercents && numbers.IsPercent(rows[portfolio]))
                    ? weight + 0.0
                : Percent.ToFraction(weight) + 0.0;
        }

        return weights;
    }

    // Among percentages, a lone 1 is more likely a slip than a portfolio that is all in one class.
    private bool AreFractions(in RowSum sum) =>
        IsWhole(sum.Bare + sum.Marked) && !(sum.BareCells == 1 && mostlyPercentages.Value);

    /// <summary>Settles the rows that are well inside the limits and in one unit, as nearly all are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Screen()
    {
        const int Block = 1024;
        var marked = Array.Exists(present, column => column.Numbers.HasPercents);
        Span<double> totals = stackalloc double[Block];
        for (var first = 0; first < kinds.Length; first += Block)
        {
            var block = totals[..Math.Min(Block, kinds.Length - first)];
            block.Clear();
            foreach (var (_, numbers) in present)
                AddSkippingBlanks(numbers.Values.Slice(first, block.Length), block);
            for (var row = first; row < first + block.Length; row++)
                kinds[row] =
                    !marked && block[row - first] is > 99.001 and < 100.999 ? RowKind.Percentages : KindOf(Sum(row));
        }
    }

    private static RowKind KindOf(in RowSum sum) =>
        !sum.Given ? RowKind.Blank
        : sum.BareCells != 1 && sum.Bare + sum.Marked is > 0.99001 and < 1.00999 ? RowKind.Fractions
        : RowKind.Unusual;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSkippingBlanks(ReadOnlySpan<double> weights, Span<double> totals)
    {
        var row = 0;
        for (; row + Vector<double>.Count <= weights.Length; row += Vector<double>.Count)
        {
            var some = new Vector<double>(weights[row..]);
            (new Vector<double>(totals[row..]) + Vector.AndNot(some, Vector.IsNaN(some))).CopyTo(totals[row..]);
        }

        for (; row < weights.Length; row++)
            totals[row] += double.IsNaN(weights[row]) ? 0 : weights[row];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RowSum Sum(int row)
    {
        var (given, marked, bare, bareCells) = (false, 0.0, 0.0, 0);
        foreach (var (_, numbers) in present)
        {
            if (numbers.IsBlank(row))
                continue;
            given = true;
            if (numbers.IsPercent(row))
                marked += numbers[row];
            else
                (bare, bareCells) = (bare + numbers[row], bareCells + (numbers[row] == 0 ? 0 : 1));
        }

        return new RowSum(given, marked, bare, bareCells);
    }

    private readonly record struct RowSum(bool Given, double Marked, double Bare, int BareCells);
}
