using Mpi.Portal.Pages;

namespace Mpi.Portal.Charts;

/// <summary>A linear axis whose ends and ticks are round numbers.</summary>
/// <param name="Step">The distance between ticks: 1, 2 or 5 times a power of ten.</param>
internal sealed record Axis(double Low, double High, double Step)
{
    private const int TargetIntervals = 5;

    // Wildly wrong returns can reach a page before an operator voids them. Clamping stops them from overflowing.
    private const double MaxMagnitude = 1e15;

    private static readonly double[] StepMultiples = [1, 2, 5, 10];

    public IEnumerable<double> Ticks =>
        Enumerable.Range(0, (int)Math.Round((High - Low) / Step) + 1).Select(tick => Low + (tick * Step));

    /// <summary>Chooses an axis that covers all the values in about five intervals.</summary>
    /// <param name="minimumSpan">The shortest range to cover, so that a nearly flat series is not magnified.</param>
    public static Axis Covering(IEnumerable<double> values, double minimumSpan)
    {
        var clamped = values.Select(value => Math.Clamp(value, -MaxMagnitude, MaxMagnitude)).DefaultIfEmpty().ToList();
        var high = clamped.Max();
        var low = Math.Min(clamped.Min(), high - minimumSpan);

        var exactStep = Math.Max(high - low, minimumSpan) / TargetIntervals;
        var powerOfTen = Math.Pow(10, Math.Floor(Math.Log10(exactStep)));
        var step = powerOfTen * StepMultiples.FirstOrDefault(multiple => multiple * powerOfTen >= exactStep, 10);
        return new Axis(Math.Floor(low / step) * step, Math.Ceiling(high / step) * step, step);
    }

    /// <summary>The value's position on a horizontal axis, from 0 at the left to 100 at the right.</summary>
    public double XPercent(double value) => Math.Round(100 * Math.Clamp((value - Low) / (High - Low), 0, 1), 2);

    /// <summary>The value's position on a vertical axis, from 0 at the top to 100 at the bottom.</summary>
    public double YPercent(double value) => Math.Round(100 - XPercent(value), 2);

    /// <summary>Writes a tick as a percentage, with one decimal place if ticks are less than 1% apart.</summary>
    public string PercentLabel(double tick) => DisplayFormat.Percent(tick, Step < 0.0099 ? 1 : 0);
}
