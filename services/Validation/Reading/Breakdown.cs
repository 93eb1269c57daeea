using Mpi.Tables;

namespace Mpi.Validation;

/// <summary>A file's asset columns, or its currency columns. A row's weights are percentages, or fractions that total 1.</summary>
internal sealed class Breakdown
{
    private readonly (int Position, NumberColumn Numbers)[] present;
    private readonly int width;
    private readonly Lazy<bool> mostlyPercentages;

    public Breakdown(Table table, ImmutableArray<Column> columns)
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
            Enumerable.Range(0, table.Rows).Sum(row => Sum(row).Bare switch { > 50 => 1, > 0.5 => -1, _ => 0 }) > 0);
    }

    public Column? FirstColumn { get; }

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
                weights[position] = fractions || numbers.IsPercent(row) ? numbers[row] : Percent.ToFraction(numbers[row]);
        }
        return weights;
    }

    // Among percentages, a lone 1 is more likely a slip than a portfolio that is all in one class.
    private bool AreFractions(in RowSum sum) => IsWhole(sum.Bare + sum.Marked) && !(sum.BareCells == 1 && mostlyPercentages.Value);

    private RowSum Sum(int row)
    {
        var sum = new RowSum();
        foreach (var (_, numbers) in present)
        {
            if (numbers.IsBlank(row))
                continue;
            sum = numbers.IsPercent(row)
                ? sum with { Given = true, Marked = sum.Marked + numbers[row] }
                : sum with { Given = true, Bare = sum.Bare + numbers[row], BareCells = sum.BareCells + (numbers[row] == 0 ? 0 : 1) };
        }
        return sum;
    }

    private readonly record struct RowSum(bool Given, double Marked, double Bare, int BareCells);
}
