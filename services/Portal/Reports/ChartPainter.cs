using Mpi.Portal.Charts;
using PdfSharp.Drawing;

namespace Mpi.Portal.Reports;

/// <summary>Draws a <see cref="TimeChart"/> on a PDF page as vector graphics. All lengths are in points.</summary>
/// <param name="area">The space for the whole chart, including its legend and axis labels.</param>
internal sealed class ChartPainter(XGraphics page, XRect area, TimeChart chart)
{
    private const double YearLabelWidth = 18;

    // Lines differ in dash pattern as well as in colour, so that they can be told apart when printed in grey.
    private static readonly (XColor Colour, double[]? Dashes)[] LineStyles =
    [
        (XColor.FromArgb(23, 55, 94), null),
        (XColor.FromArgb(0, 122, 115), [4, 1.5]),
        (XColor.FromArgb(176, 84, 18), [1.2, 1.2]),
    ];

    private static readonly XBrush TextBrush = new XSolidBrush(XColor.FromArgb(80, 88, 98));

    private readonly XFont font = new(ReportFonts.Family, 7);
    private readonly XPen gridPen = new(XColor.FromArgb(214, 218, 223), 0.4);
    private readonly XRect plot = new(area.X + 30, area.Y + 18, area.Width - 32, area.Height - 34);

    public void Paint()
    {
        ShadeBackHistory();
        DrawValueAxis();
        DrawTimeAxis();
        DrawLinesAndLegend();
    }

    private void ShadeBackHistory()
    {
        if (chart.BackHistoryTo is not { } lastMonth)
            return;

        var right = X(chart.XPercent(lastMonth));
        var shading = new XSolidBrush(XColor.FromArgb(243, 244, 246));
        page.DrawRectangle(shading, plot.X, plot.Y, right - plot.X, plot.Height);
        DrawText("Back-history", right, plot.Y - 3, XStringFormats.BaseLineRight);
    }

    private void DrawValueAxis()
    {
        foreach (var tick in chart.ValueAxis.Ticks)
        {
            var y = Y(chart.YPercent(tick));
            page.DrawLine(gridPen, plot.X, y, plot.Right, y);
            DrawText(chart.TickLabel(tick), plot.X - 4, y, XStringFormats.CenterRight);
        }
    }

    private void DrawTimeAxis()
    {
        foreach (var tick in chart.YearTicks)
        {
            var x = X(tick.XPercent);
            page.DrawLine(gridPen, x, plot.Bottom, x, plot.Bottom + 9);
            if (x < plot.Right - YearLabelWidth)
                DrawText($"{tick.Year}", x + 2, plot.Bottom + 2, XStringFormats.TopLeft);
        }
    }

    /// <remarks>An empty line keeps its legend entry and its style, so the other lines keep their colours.</remarks>
    private void DrawLinesAndLegend()
    {
        var legendX = plot.X;
        var legendY = area.Y + 7;
        foreach (var (line, (colour, dashes)) in chart.Lines.Zip(LineStyles))
        {
            var pen = new XPen(colour, 1.2) { LineJoin = XLineJoin.Round };
            if (dashes is not null)
                pen.DashPattern = dashes;
            foreach (var segment in line.Segments)
                page.DrawLines(pen, [.. segment.Select(ToPagePoint)]);

            page.DrawLine(pen, legendX, legendY, legendX + 16, legendY);
            DrawText(line.Series.Name, legendX + 20, legendY, XStringFormats.CenterLeft);
            legendX += 34 + page.MeasureString(line.Series.Name, font).Width;
        }
    }

    private void DrawText(string text, double x, double y, XStringFormat alignment) =>
        page.DrawString(text, font, TextBrush, new XPoint(x, y), alignment);

    private XPoint ToPagePoint(ChartPoint point) => new(X(chart.XPercent(point.Month)), Y(chart.YPercent(point.Value)));

    private double X(double percent) => plot.X + (plot.Width * percent / 100);

    private double Y(double percent) => plot.Y + (plot.Height * percent / 100);
}
