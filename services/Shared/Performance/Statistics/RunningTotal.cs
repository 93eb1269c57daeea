using System.Runtime.CompilerServices;

namespace Mpi.Performance;

/// <summary>Recognises cumulative or year-to-date figures that were given in place of monthly returns.</summary>
/// <remarks>
/// The month-to-month changes of true monthly returns have about 1.4 times the standard deviation of the returns. The
/// changes of a running total are the monthly returns themselves, and vary far less than the total does.
/// </remarks>
internal static class RunningTotal
{
    /// <summary>
    /// The minimum length of a series to test. A shorter one can look like a running total by chance.
    /// </summary>
    public const int MinMonths = 12;

    /// <summary>
    /// The range that the values must exceed. Cash rates change as smoothly as a running total, but over a narrower
    /// range.
    /// </summary>
    public const double MinRange = 0.05;

    public const string Remedy = "Give each month's own return, not cumulative returns.";

    /// <param name="values">In order of month.</param>
    /// <returns>What the values look like, or null if they look like monthly returns.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static string? Recognise(ReadOnlySpan<(Month Month, double Value)> values)
    {
        if (values.Length < MinMonths)
            return null;

        RunningDeviation ofValues = default;
        RunningDeviation ofSteps = default;
        RunningDeviation ofYearToDateSteps = default;
        var lowest = double.MaxValue;
        var highest = double.MinValue;
        for (var index = 0; index < values.Length; index++)
        {
            var (month, value) = values[index];
            ofValues.Add(value);
            lowest = value < lowest ? value : lowest;
            highest = value > highest ? value : highest;
            if (index == 0)
                continue;

            var step = value - values[index - 1].Value;
            ofSteps.Add(step);

            // Year-to-date figures restart from zero, so the first value of a year is itself the step.
            ofYearToDateSteps.Add(month.Year == values[index - 1].Month.Year ? step : value);
        }

        var isWide = highest - lowest > MinRange;
        var isSmooth = Math.Min(ofSteps.Value, ofYearToDateSteps.Value) < ofValues.Value / 2;
        if (!isWide || !isSmooth)
            return null;

        return ofYearToDateSteps.Value < ofSteps.Value ? "year-to-date figures" : "a running total";
    }

    /// <summary>Accumulates a population standard deviation in one pass.</summary>
    private struct RunningDeviation
    {
        private int count;
        private double sum;
        private double squares;

        public readonly double Value => Math.Sqrt(Math.Max(0, (squares / count) - Math.Pow(sum / count, 2)));

        public void Add(double value) => (count, sum, squares) = (count + 1, sum + value, squares + (value * value));
    }
}
