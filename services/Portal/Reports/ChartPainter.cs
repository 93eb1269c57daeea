using Mpi.Portal.Charts;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using PdfSharp.Drawing;

namespace Mpi.Portal.Reports;

/// <summary>Draws a <see cref="TimeChart"/> on a PDF page with OxyPlot. All lengths are in points.</summary>
/// <param name="area">The space for the whole chart, including its legend and axis labels.</param>
internal sealed class ChartPainter(XGraphics page, XRect area, TimeChart chart)
{
    private const double FontSize = 7;

    // Lines differ in dash pattern as well as in colour, so that they can be told apart when printed in grey.
    private static readonly (OxyColor Colour, double[]? Dashes)[] LineStyles =
    [
        (OxyColor.FromRgb(23, 55, 94), null),
        (OxyColor.FromRgb(0, 122, 115), [4, 1.5]),
        (OxyColor.FromRgb(176, 84, 18), [1.2, 1.2]),
    ];

    private static readonly OxyColor TextColour = OxyColor.FromRgb(80, 88, 98);
    private static readonly OxyColor GridColour = OxyColor.FromRgb(214, 218, 223);
    private static readonly OxyColor BackHistoryColour = OxyColor.FromRgb(238, 240, 243);

    public void Paint()
    {
        IPlotModel plot = CreatePlot();
        plot.Update(updateData: true);
        plot.Render(new PdfSharpRenderContext(page), new OxyRect(area.X, area.Y, area.Width, area.Height));

        // OxyPlot catches its exceptions and draws their text in place of the chart, which must not reach a report.
        if (((PlotModel)plot).GetLastPlotException() is { } failure)
            throw new InvalidOperationException("A chart could not be drawn.", failure);
    }

    private PlotModel CreatePlot()
    {
        var plot = new PlotModel
        {
            DefaultFontSize = FontSize,
            TextColor = TextColour,
            Padding = new OxyThickness(0, 0, 10, 0),
            PlotAreaBorderThickness = new OxyThickness(0),
            Axes = { CreateTimeAxis(), CreateValueAxis() },
            Legends = { CreateLegend() },
        };

        // An empty line keeps its legend entry and its style, so the other lines keep their colours.
        foreach (var (index, line) in chart.Lines.Index())
            plot.Series.Add(CreateSeries(line, index));
        if (chart.BackHistoryTo is { } lastMonth)
            ShadeBackHistory(plot, lastMonth);
        return plot;
    }

    /// <summary>A month's end on the time axis, in years. The end of December 2024 is 2025.0.</summary>
    private static double InYears(Month month) => month.Year + (month.Number / 12.0);

    private static LinearAxis CreateTimeAxis() =>
        new()
        {
            Position = AxisPosition.Bottom,
            MinimumPadding = 0,
            MaximumPadding = 0,
            MinimumMajorStep = 1,
            IntervalLength = 30,
            MinorTickSize = 0,
            TicklineColor = GridColour,
            AxisTickToLabelDistance = 1,
            StringFormat = "0",
        };

    /// <remarks>The range and the ticks come from the chart model, so that they match those on the web pages.</remarks>
    private LinearAxis CreateValueAxis() =>
        new()
        {
            Position = AxisPosition.Left,
            Minimum = chart.ValueAxis.Low,
            Maximum = chart.ValueAxis.High,
            MajorStep = chart.ValueAxis.Step,
            LabelFormatter = chart.TickLabel,
            TickStyle = TickStyle.None,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = GridColour,
            MajorGridlineThickness = 0.4,
        };

    private static Legend CreateLegend() =>
        new()
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendItemSpacing = 14,
            LegendMargin = 2,
            LegendPadding = 2,
        };

    private LineSeries CreateSeries(ChartLine line, int index)
    {
        var (colour, dashes) = LineStyles[index % LineStyles.Length];
        var series = new LineSeries
        {
            Title = line.Series.Name,
            Color = colour,
            Dashes = dashes,
            StrokeThickness = 1.2,

            // By default, OxyPlot leaves out points that are close together, which could hide a month's fall.
            MinimumSegmentLength = 0,
        };
        foreach (var segment in line.Segments)
        {
            series.Points.AddRange(segment.Select(ToDataPoint));

            // An undefined point breaks the line.
            series.Points.Add(DataPoint.Undefined);
        }

        return series;
    }

    /// <remarks>A wildly wrong return can exceed the axis, and is then drawn at its edge.</remarks>
    private DataPoint ToDataPoint(ChartPoint point) =>
        new(InYears(point.Month), Math.Clamp(point.Value, chart.ValueAxis.Low, chart.ValueAxis.High));

    private static void ShadeBackHistory(PlotModel plot, Month lastMonth)
    {
        plot.Annotations.Add(
            new RectangleAnnotation
            {
                MaximumX = InYears(lastMonth),
                Fill = BackHistoryColour,
                Layer = AnnotationLayer.BelowAxes,
            }
        );

        // An annotation has no legend entry, so a thick line without points provides one.
        plot.Series.Add(
            new LineSeries
            {
                Title = "Back-history",
                Color = BackHistoryColour,
                StrokeThickness = FontSize,
            }
        );
    }
}
