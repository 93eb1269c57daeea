using Mpi.Portal.Charts;

namespace Mpi.Portal.Pages;

/// <summary>Builds the SVG attribute values with which _TimeChart.cshtml draws a <see cref="TimeChart"/>.</summary>
internal static class TimeChartSvg
{
    /// <summary>The <c>d</c> attribute of a line's path, in a 100 by 100 view box.</summary>
    public static string PathData(TimeChart chart, ChartLine line) =>
        string.Concat(line.Segments.Select(segment => SegmentPathData(chart, segment)));

    /// <summary>The chart in words, for screen readers.</summary>
    public static string AriaLabel(TimeChart chart)
    {
        var title = chart.IsDrawdown ? "Falls from the last peak." : "Growth of 100.";
        var sentences =
            from line in chart.Lines
            from segment in line.Segments
            select DescribeSegment(chart, line, segment);
        return $"{title} {string.Join(" ", sentences)}";
    }

    private static string SegmentPathData(TimeChart chart, List<ChartPoint> segment)
    {
        var coordinates = segment.Select(point => $"{chart.XPercent(point.Month)} {chart.YPercent(point.Value)}");
        var path = $"M{string.Join('L', coordinates)}";

        // A drawdown is a filled area, so its path returns to the zero line at the top.
        return chart.IsDrawdown ? $"{path}V0" : path;
    }

    private static string DescribeSegment(TimeChart chart, ChartLine line, List<ChartPoint> segment)
    {
        var period = $"{DisplayFormat.Month(segment[1].Month)} to {DisplayFormat.Month(segment[^1].Month)}";
        var result = chart.IsDrawdown
            ? $"at worst {DisplayFormat.Percent(segment.Min(point => point.Value))}"
            : $"ends at {DisplayFormat.Number(segment[^1].Value, 1)}";
        return $"{line.Series.Name}, {period}: {result}.";
    }
}
