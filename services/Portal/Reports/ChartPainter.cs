using Mpi.Portal.Pages;
using PdfSharp.Drawing;

namespace Mpi.Portal.Reports;

/// <summary>Draws a line chart as vectors. Lines differ in dash as well as in colour, so that they can be told apart in grey.</summary>
internal sealed class ChartPainter(XGraphics page, XRect area, Chart chart)
{
    private static readonly (XColor Colour, double[]? Dashes)[] Pens =
    [
        (XColor.FromArgb(23, 55, 94), null),
        (XColor.FromArgb(0, 122, 115), [4, 1.5]),
        (XColor.FromArgb(176, 84, 18), [1.2, 1.2]),
    ];

    private static readonly XBrush Ink = new XSolidBrush(XColor.FromArgb(80, 88, 98));

    private readonly XFont font = new(ReportFonts.Family, 7);
    private readonly XRect plot = new(area.X + 30, area.Y + 18, area.Width - 32, area.Height - 34);
    private readonly Month first = chart.Lines.SelectMany(line => line.Points.Keys).Min();
    private readonly Month last = chart.Lines.SelectMany(line => line.Points.Keys).Max();
    private readonly Axis axis = AxisOver([.. chart.Lines.SelectMany(line => line.Points.Values)]);

    public void Paint()
    {
        if (chart.BackHistoryTo > first)
        {
            var end = X(chart.BackHistoryTo > last ? last : chart.BackHistoryTo.Value);
            page.DrawRectangle(
                new XSolidBrush(XColor.FromArgb(243, 244, 246)),
                plot.X,
                plot.Y,
                end - plot.X,
                plot.Height
            );
            page.DrawString("Back-history", font, Ink, new XPoint(end, plot.Y - 3), XStringFormats.BaseLineRight);
        }

        var grid = new XPen(XColor.FromArgb(214, 218, 223), 0.4);
        foreach (var tick in axis.Ticks)
        {
            page.DrawLine(grid, plot.X, Y(tick), plot.Right, Y(tick));
            page.DrawString(
                (tick + 0.0).ToString(chart.Format),
                font,
                Ink,
                new XPoint(plot.X - 4, Y(tick)),
                XStringFormats.CenterRight
            );
        }

        var step = 1 + ((last - first) / 150);
        for (var year = first.Year + 1; new Month(year, 1) - 1 <= last; year += step)
        {
            var x = X(new Month(year, 1) - 1);
            page.DrawLine(grid, x, plot.Bottom, x, plot.Bottom + 9);
            if (x < plot.Right - 18)
                page.DrawString($"{year}", font, Ink, new XPoint(x + 2, plot.Bottom + 2), XStringFormats.TopLeft);
        }

        var legend = plot.X;
        foreach (var (line, (colour, dashes)) in chart.Lines.Zip(Pens))
        {
            var pen = new XPen(colour, 1.2) { LineJoin = XLineJoin.Round };
            if (dashes is not null)
                pen.DashPattern = dashes;
            foreach (
                var run in line
                    .Points.Index()
                    .GroupBy(point => point.Item.Key.Ordinal - point.Index)
                    .Where(run => run.Count() > 1)
            )
                page.DrawLines(pen, [.. run.Select(point => new XPoint(X(point.Item.Key), Y(point.Item.Value)))]);

            page.DrawLine(pen, legend, area.Y + 7, legend + 16, area.Y + 7);
            page.DrawString(line.Name, font, Ink, new XPoint(legend + 20, area.Y + 7), XStringFormats.CenterLeft);
            legend += 34 + page.MeasureString(line.Name, font).Width;
        }
    }

    /// <remarks>A chart holds levels near 100 or fractions near 0, so the least span follows the values' size.</remarks>
    private static Axis AxisOver(double[] values) =>
        Axis.Over(values, Math.Clamp(Math.Abs(values.Max()) / 20, 0.05, 5));

    private double X(Month month) => plot.X + (plot.Width * (month - first) / (last - first));

    private double Y(double value) => plot.Y + (plot.Height * axis.Down(value) / 100);
}
