using Mpi.Portal.Pages;

namespace Mpi.Portal.Charts;

/// <summary>A label on the time axis, at the start of a year.</summary>
/// <param name="IsMinor">Whether a narrow screen may leave the label out.</param>
internal sealed record YearTick(int Year, double XPercent, bool IsMinor);

/// <summary>The part of the time axis between two segments of a line.</summary>
internal sealed record ChartGap(double XPercent, double WidthPercent);

/// <summary>A line chart of growth of 100, or of drawdown, month by month.</summary>
/// <remarks>
/// Pages/Charts/_TimeChart.cshtml draws this model as SVG. Its positions are percentages of the plot's width or height,
/// so they suit any screen. <see cref="Reports.ChartPainter"/> gives the same lines and value axis to OxyPlot, which
/// draws them in a PDF. See docs/decisions/0010-charts.md.
/// </remarks>
internal sealed class TimeChart
{
    private const double MinimumGrowthSpan = 5;
    private const double MinimumDrawdownSpan = 0.02;
    private const int MaxYearsWithoutSkipping = 8;
    private const int MaxYearsOnNarrowScreen = 6;

    private readonly Month firstMonth;
    private readonly Month lastMonth;

    private TimeChart(IEnumerable<ChartLine> lines, bool isDrawdown)
    {
        IsDrawdown = isDrawdown;
        Lines = [.. lines];

        var points = Lines.SelectMany(line => line.Points).DefaultIfEmpty().ToList();
        firstMonth = points.Min(point => point.Month);
        lastMonth = points.Max(point => point.Month);
        var minimumSpan = isDrawdown ? MinimumDrawdownSpan : MinimumGrowthSpan;
        ValueAxis = Axis.Covering(points.Select(point => point.Value), minimumSpan);
    }

    public bool IsDrawdown { get; }

    public Axis ValueAxis { get; }

    /// <summary>One line for each series, in the order given, including series that have no months.</summary>
    public List<ChartLine> Lines { get; }

    public IEnumerable<ChartLine> NonEmptyLines => Lines.Where(line => !line.IsEmpty);

    public bool IsEmpty => !NonEmptyLines.Any();

    /// <summary>The value that every segment starts from.</summary>
    public double Baseline => IsDrawdown ? ChartLine.DrawdownBaseline : ChartLine.GrowthBaseline;

    /// <summary>The month at which the back-history shading ends, or null if the chart shows no back-history.</summary>
    public Month? BackHistoryTo
    {
        get
        {
            if (NonEmptyLines.Max(line => line.Series.BackHistoryTo) is not { } end || end <= firstMonth)
                return null;

            return end < lastMonth ? end : lastMonth;
        }
    }

    public IEnumerable<ChartGap> Gaps =>
        from line in Lines
        from pair in line.Segments.Zip(line.Segments.Skip(1))
        let start = XPercent(pair.First[^1].Month)
        let end = XPercent(pair.Second[0].Month)
        select new ChartGap(start, Math.Round(end - start, 2));

    /// <summary>Evenly spaced years. A chart of more than eight years skips some, so that the labels fit.</summary>
    public IEnumerable<YearTick> YearTicks
    {
        get
        {
            var yearCount = lastMonth.Year - firstMonth.Year;
            var yearsPerTick = (yearCount / (MaxYearsWithoutSkipping + 1)) + 1;
            for (var index = 0; index * yearsPerTick < yearCount; index++)
            {
                var year = firstMonth.Year + 1 + (index * yearsPerTick);
                var isMinor = yearCount > MaxYearsOnNarrowScreen && index % 2 == 1;

                // Points are at month ends, so a year starts at the previous December's position.
                yield return new YearTick(year, XPercent(new Month(year, 1) - 1), isMinor);
            }
        }
    }

    public static TimeChart OfGrowth(params IEnumerable<ChartSeries> series) =>
        new(series.Select(ChartLine.OfGrowth), isDrawdown: false);

    public static TimeChart OfDrawdown(params IEnumerable<ChartSeries> series) =>
        new(series.Select(ChartLine.OfDrawdown), isDrawdown: true);

    /// <summary>The position of a month's end, from 0 at the left to 100 at the right.</summary>
    public double XPercent(Month month) => Math.Round(100.0 * (month - firstMonth) / (lastMonth - firstMonth), 2);

    /// <summary>The position of a value, from 0 at the top to 100 at the bottom.</summary>
    public double YPercent(double value) => ValueAxis.YPercent(value);

    public string TickLabel(double tick) => IsDrawdown ? ValueAxis.PercentLabel(tick) : DisplayFormat.Number(tick);
}
