namespace Mpi.Performance;

/// <summary>A fall from a peak.</summary>
/// <param name="Peak">The month at whose end the peak stood. The opening value stands at the end of the month before the first.</param>
/// <param name="Recovered">The first month that ended at the peak again, if one has.</param>
internal sealed record Drawdown(Month Peak, Month Trough, double Depth, Month? Recovered)
{
    /// <summary>Deepest first.</summary>
    public static List<Drawdown> All(IReadOnlyList<double> returns, Month first)
    {
        var (falls, value, peak, peakMonth) = (new List<Drawdown>(), 1.0, 1.0, first - 1);
        foreach (var (index, monthly) in returns.Index())
        {
            value *= 1 + monthly;
            var (month, depth) = (first + index, 1 - (value / peak));
            var open = falls is [.., { Recovered: null } last] ? last : null;
            if (Math.Round(depth, 12) <= 0)
            {
                (peak, peakMonth) = (Math.Max(peak, value), month);
                if (open is not null)
                    falls[^1] = open with { Recovered = month };
            }
            else if (open is null)
            {
                falls.Add(new Drawdown(peakMonth, month, depth, null));
            }
            else if (depth > open.Depth)
            {
                falls[^1] = open with { Trough = month, Depth = depth };
            }
        }

        return [.. falls.OrderByDescending(fall => fall.Depth)];
    }
}
