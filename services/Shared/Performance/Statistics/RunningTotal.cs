using System.Runtime.CompilerServices;

namespace Mpi.Performance;

/// <summary>Recognises cumulative or year-to-date figures that were given in place of monthly returns.</summary>
/// <remarks>
/// The steps between true monthly returns deviate about 1.4 times as much as the returns do. The steps of a running
/// total are themselves the monthly returns, and deviate far less than the total.
/// </remarks>
internal static class RunningTotal
{
    /// <summary>Fewer returns than this can form such a pattern by chance.</summary>
    public const int FewestMonths = 12;

    /// <summary>Cash rates change as smoothly as a running total, but over a narrower range.</summary>
    public const double LeastRange = 0.05;

    public const string Remedy = "Give each month's own return, not cumulative returns.";

    /// <param name="values">In order of month.</param>
    /// <returns>What the values look like, or null if they look like monthly returns.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static string? Recognise(ReadOnlySpan<(Month Month, double Value)> values)
    {
        if (values.Length < FewestMonths)
            return null;

        Deviation ofValues = default,
            fromStart = default,
            fromJanuary = default;
        double least = double.MaxValue,
            most = double.MinValue;
        for (var index = 0; index < values.Length; index++)
        {
            var (month, value) = values[index];
            ofValues.Add(value);
            (least, most) = (value < least ? value : least, value > most ? value : most);
            if (index == 0)
                continue;

            var step = value - values[index - 1].Value;
            fromStart.Add(step);
            fromJanuary.Add(month.Year == values[index - 1].Month.Year ? step : value);
        }

        if (!(most - least > LeastRange && Math.Min(fromStart.Value, fromJanuary.Value) < ofValues.Value / 2))
            return null;

        return fromJanuary.Value < fromStart.Value ? "year-to-date figures" : "a running total";
    }

    private struct Deviation
    {
        private int count;
        private double sum;
        private double squares;

        public readonly double Value => Math.Sqrt(Math.Max(0, (squares / count) - Math.Pow(sum / count, 2)));

        public void Add(double value) => (count, sum, squares) = (count + 1, sum + value, squares + (value * value));
    }
}
