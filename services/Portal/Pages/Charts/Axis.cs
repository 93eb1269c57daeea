namespace Mpi.Portal.Pages;

/// <summary>A scale that ends on round numbers.</summary>
internal sealed record Axis(double Low, double High, double Step)
{
    private const int Intervals = 5;

    // Absurd returns can reach a page before an operator voids them, and must not make the arithmetic overflow.
    private const double Widest = 1e15;

    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    public IEnumerable<double> Ticks =>
        Enumerable.Range(0, (int)Math.Round((High - Low) / Step) + 1).Select(tick => Low + (tick * Step));

    /// <param name="leastSpan">Keeps a flat series from being magnified.</param>
    public static Axis Over(IEnumerable<double> values, double leastSpan)
    {
        List<double> all = [.. values.Select(value => Math.Clamp(value, -Widest, Widest)).DefaultIfEmpty()];
        var (low, high) = (Math.Min(all.Min(), all.Max() - leastSpan), all.Max());
        var rough = Math.Max(high - low, leastSpan) / Intervals;
        var magnitude = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = magnitude * RoundSteps.FirstOrDefault(round => round * magnitude >= rough, 10);
        return new Axis(Math.Floor(low / step) * step, Math.Ceiling(high / step) * step, step);
    }

    /// <summary>From 0 at the left to 100 at the right.</summary>
    public double Across(double value) => Math.Round(100 * Math.Clamp((value - Low) / (High - Low), 0, 1), 2);

    /// <summary>From 0 at the top to 100 at the bottom.</summary>
    public double Down(double value) => Math.Round(100 - Across(value), 2);

    public string Percent(double tick) => DisplayFormat.Percent(tick, Step < 0.0099 ? 1 : 0);
}
