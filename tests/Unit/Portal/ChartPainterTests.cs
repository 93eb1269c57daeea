using Mpi.Performance;
using Mpi.Portal.Charts;
using Mpi.Portal.Reports;
using UglyToad.PdfPig;
using UglyToad.PdfPig.Content;
using UglyToad.PdfPig.Core;

namespace Mpi.UnitTests;

/// <summary>Writes a report with one chart, and reads back what was drawn in the PDF.</summary>
public sealed class ChartPainterTests
{
    private static readonly Month January = new(2024, 1);

    [Fact]
    public void A_line_breaks_at_a_missing_month_and_starts_again_from_100()
    {
        var page = Draw(TimeChart.OfGrowth(Series(0.1, 0.1, null, -0.1, 0.05, 0.05)));

        var lines = PlottedLines(page);
        Assert.Equal([3, 4], lines.Select(line => line.Count));
        var (before, after) = (lines[0], lines[1]);
        var monthWidth = before[1].X - before[0].X;
        Assert.Equal(monthWidth, after[0].X - before[^1].X, tolerance: 0.01);
        Assert.Equal(before[0].Y, after[0].Y, tolerance: 0.01);

        // The levels are 110 and 121 before the gap, and 90 after it.
        var tenPoints = before[1].Y - before[0].Y;
        Assert.True(tenPoints > 0);
        Assert.Equal(2.1 * tenPoints, before[2].Y - before[0].Y, tolerance: 0.01);
        Assert.Equal(-tenPoints, after[1].Y - after[0].Y, tolerance: 0.01);
    }

    [Fact]
    public void Back_history_is_shaded_up_to_its_last_month_and_named_in_the_legend()
    {
        var page = Draw(TimeChart.OfGrowth(Series(0.01, 0.02, -0.01, 0.03) with { BackHistoryTo = January + 1 }));

        var line = Assert.Single(PlottedLines(page));
        var shading = Assert.Single(page.Paths, path => path.IsFilled).GetBoundingRectangle()!.Value;
        Assert.Equal(line[0].X, shading.Left, tolerance: 0.01);
        Assert.Equal(line[2].X, shading.Right, tolerance: 0.01);
        Assert.Contains("Back-history", page.Text);
    }

    [Fact]
    public void A_chart_is_vectors_and_text_in_the_embedded_font()
    {
        var page = Draw(TimeChart.OfDrawdown(Series([-0.1, .. Enumerable.Repeat<double?>(0.001, 23)])));

        Assert.Equal(0, page.NumberOfImages);
        Assert.All(page.Letters, letter => Assert.Matches(@"^[A-Z]{6}\+Open", letter.FontName));
        var words = page.GetWords().Select(word => word.Text).ToList();
        Assert.All(["Fund", "2024", "2025", "0%", "−10%"], label => Assert.Contains(label, words));
    }

    [Fact]
    public void A_level_that_overflows_is_drawn_at_the_edge_of_the_chart()
    {
        var page = Draw(TimeChart.OfGrowth(Series([.. Enumerable.Repeat<double?>(1e6, 60)])));

        var line = Assert.Single(PlottedLines(page));
        Assert.Equal(61, line.Count);
        Assert.All(line, point => Assert.InRange(point.Y, 0, page.Height));
    }

    [Fact]
    public void One_flat_month_is_drawn_without_a_year_label_and_an_empty_series_stays_in_the_legend()
    {
        var page = Draw(TimeChart.OfGrowth(Series(null, null, 0), Series() with { Name = "Index" }));

        Assert.Contains("100FundIndex", page.Text);
        Assert.DoesNotContain("202", page.Text);
    }

    /// <summary>Monthly returns from January 2024. A null is a missing month.</summary>
    private static ChartSeries Series(params double?[] returns) =>
        new("Fund", ReturnSeries.Of(returns.Index(), month => January + month.Index, month => month.Item));

    private static Page Draw(TimeChart chart)
    {
        var section = new ReportSection("Chart") { Chart = chart };
        var report = new ReportDocument("Title", "Subtitle", [], [section], "Footer", DateTimeOffset.UnixEpoch);
        using var pdf = PdfDocument.Open(PdfWriter.Write(report));
        return pdf.GetPage(1);
    }

    /// <summary>The points of each plotted line. Grid lines, ticks and the legend's lines have only two.</summary>
    private static List<List<PdfPoint>> PlottedLines(Page page) =>
        [
            .. from path in page.Paths
            where path.IsStroked
            from subpath in path
            let steps = subpath.Commands.OfType<PdfSubpath.Line>().ToList()
            where steps.Count > 1
            select steps.Select(step => step.To).Prepend(steps[0].From).ToList(),
        ];
}
