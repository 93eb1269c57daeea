namespace Mpi.Performance;

/// <summary>One fall from a peak, through its lowest point, to the month in which the peak is regained.</summary>
/// <param name="Peak">The month at whose end the peak stood. For the opening value, the month before the first.</param>
/// <param name="Trough">The first month that ended at the lowest point.</param>
/// <param name="Depth">The fall from peak to trough as a positive fraction: 0.2 is a fall of 20%.</param>
/// <param name="Recovered">The first month that ended at or above the peak again, or null if none has.</param>
internal sealed record Drawdown(Month Peak, Month Trough, double Depth, Month? Recovered)
{
    /// <summary>The drawdown after each month: zero at a peak, and −0.2 when the value is 20% below its peak.</summary>
    /// <remarks>
    /// The opening value counts as a peak (docs/methodology.md, "Statistics"). Published maximum drawdowns depend on
    /// this exact arithmetic: dividing a running value by a running peak would differ in the last bits.
    /// </remarks>
    /// <param name="returns">The returns of consecutive months.</param>
    public static double[] Series(ReadOnlySpan<double> returns)
    {
        var drawdowns = new double[returns.Length];
        var shareOfPeak = 1.0;
        for (var index = 0; index < returns.Length; index++)
        {
            shareOfPeak = Math.Min(1, shareOfPeak * (1 + returns[index]));
            drawdowns[index] = shareOfPeak - 1;
        }

        return drawdowns;
    }

    /// <summary>Every fall from a peak, deepest first.</summary>
    /// <param name="returns">The returns of consecutive months.</param>
    /// <param name="first">The month of the first return.</param>
    public static List<Drawdown> All(IReadOnlyList<double> returns, Month first)
    {
        var falls = new List<Drawdown>();
        var peakMonth = first - 1;
        foreach (var (index, drawdown) in Series([.. returns]).Index())
        {
            var month = first + index;
            var depth = -drawdown;
            var unrecovered = falls is [.., { Recovered: null } last] ? last : null;

            // Round, so that a floating-point error in the last bits does not hide a return to the peak.
            if (Math.Round(depth, 12) <= 0)
            {
                peakMonth = month;
                if (unrecovered is not null)
                    falls[^1] = unrecovered with { Recovered = month };
            }
            else if (unrecovered is null)
            {
                falls.Add(new Drawdown(peakMonth, Trough: month, depth, Recovered: null));
            }
            else if (depth > unrecovered.Depth)
            {
                falls[^1] = unrecovered with { Trough = month, Depth = depth };
            }
        }

        return [.. falls.OrderByDescending(fall => fall.Depth)];
    }
}
