using Mpi.Performance;

namespace Mpi.Portal.Charts;

/// <summary>A plotted value at the end of a month.</summary>
internal readonly record struct ChartPoint(Month Month, double Value);

/// <summary>The points that are plotted for one series.</summary>
/// <param name="Segments">
/// One list of points for each run of consecutive months. No figure spans a missing month (docs/methodology.md,
/// "Statistics"), so each segment starts again from the baseline, at the end of the month before its first return.
/// </param>
internal sealed record ChartLine(ChartSeries Series, List<List<ChartPoint>> Segments)
{
    public const double GrowthBaseline = 100;
    public const double DrawdownBaseline = 0;

    public bool IsEmpty => Segments.Count == 0;

    public IEnumerable<ChartPoint> Points => Segments.SelectMany(segment => segment);

    /// <summary>The points of restated months. A segment's first point is the baseline, so it is never one.</summary>
    public IEnumerable<ChartPoint> RestatedPoints =>
        Segments.SelectMany(segment => segment.Skip(1)).Where(point => Series.IsRestated(point.Month));

    /// <summary>Growth of 100: 100 × Π(1 + r), like an index's level (docs/methodology.md, "Indices").</summary>
    public static ChartLine OfGrowth(ChartSeries series) =>
        new(series, series.Returns.ConsecutiveRuns().ConvertAll(GrowthSegment));

    /// <summary>The fall from the previous peak, as a fraction that is zero or negative.</summary>
    public static ChartLine OfDrawdown(ChartSeries series) =>
        new(series, series.Returns.ConsecutiveRuns().ConvertAll(DrawdownSegment));

    private static List<ChartPoint> GrowthSegment(List<(Month Month, double Return)> run)
    {
        var level = GrowthBaseline;
        List<ChartPoint> points = [new(run[0].Month - 1, level)];
        foreach (var (month, monthlyReturn) in run)
        {
            level = Statistics.Compound(level, monthlyReturn);
            points.Add(new ChartPoint(month, level));
        }

        return points;
    }

    private static List<ChartPoint> DrawdownSegment(List<(Month Month, double Return)> run)
    {
        var drawdowns = Drawdown.Series([.. run.Select(month => month.Return)]);
        return
        [
            new ChartPoint(run[0].Month - 1, DrawdownBaseline),
            .. run.Zip(drawdowns, (month, drawdown) => new ChartPoint(month.Month, drawdown)),
        ];
    }
}
