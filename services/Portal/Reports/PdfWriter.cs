using MigraDoc.DocumentObjectModel;
using MigraDoc.DocumentObjectModel.Tables;
using MigraDoc.Rendering;
using Mpi.FileWriting;
using Mpi.Portal.Charts;
using PdfSharp.Drawing;
using Document = MigraDoc.DocumentObjectModel.Document;

namespace Mpi.Portal.Reports;

/// <summary>Writes a report as an A4 PDF.</summary>
/// <remarks>
/// MigraDoc lays out the text and tables, and reserves an empty frame for each chart. Once the pages are rendered,
/// <see cref="ChartPainter"/> draws in those frames. Lengths are in points unless they are marked as centimetres.
/// </remarks>
internal static class PdfWriter
{
    private const double TextWidthCm = 17;
    private const double ChartHeightCm = 5.4;

    private const int MinColumnCharacters = 7;
    private const int MaxColumnCharacters = 36;
    private const int ColumnPaddingCharacters = 2;
    private const int MaxColumnsAtNormalFontSize = 9;
    private const int MaxRowsKeptOnOnePage = 12;
    private const int RowsKeptWithHeader = 3;

    private static readonly Color Navy = new(23, 55, 94);
    private static readonly Color Grey = new(80, 88, 98);
    private static readonly Color LightGrey = new(214, 218, 223);
    private static readonly Color Cream = new(253, 246, 227);

    public static byte[] Write(ReportDocument report)
    {
        ReportFonts.Install();
        var renderer = new PdfDocumentRenderer { Document = Compose(report) };
        renderer.RenderDocument();
        using var pdf = renderer.PdfDocument;
        PaintCharts(renderer);

        pdf.Info.CreationDate = report.CreatedAt.UtcDateTime;
        pdf.Language = "en-GB";
        using var bytes = new MemoryStream();
        pdf.Save(bytes);
        return bytes.ToArray();
    }

    private static void PaintCharts(PdfDocumentRenderer renderer)
    {
        var pdf = renderer.PdfDocument;
        for (var pageNumber = 1; pageNumber <= pdf.PageCount; pageNumber++)
        {
            foreach (var element in renderer.DocumentRenderer.GetRenderInfoFromPage(pageNumber) ?? [])
            {
                if (element is not { DocumentObject.Tag: TimeChart chart, LayoutInfo.ContentArea: var frame })
                    continue;

                using var page = XGraphics.FromPdfPage(pdf.Pages[pageNumber - 1]);
                var area = new XRect(frame.X.Point, frame.Y.Point, frame.Width.Point, frame.Height.Point);
                new ChartPainter(page, area, chart).Paint();
            }
        }
    }

    private static Document Compose(ReportDocument report)
    {
        var document = new Document { Info = { Title = $"{report.Title}, {report.Subtitle}" } };
        DefineStyles(document);

        var body = document.AddSection();
        var pageSetup = body.PageSetup = document.DefaultPageSetup.Clone();
        pageSetup.LeftMargin = pageSetup.RightMargin = pageSetup.TopMargin = Unit.FromCentimeter(2);
        pageSetup.BottomMargin = Unit.FromCentimeter(2.3);

        AddFooter(body, report);
        AddTitle(body, report);
        foreach (var notice in report.Notices)
            AddNotice(body, notice);
        foreach (var section in report.Sections.Where(section => !section.WorkbookOnly))
            AddReportSection(body, section);
        return document;
    }

    private static void DefineStyles(Document document)
    {
        var normal = document.Styles[StyleNames.Normal]!;
        normal.Font.Name = ReportFonts.Family;
        normal.Font.Size = 9;

        var heading = document.Styles[StyleNames.Heading1]!;
        heading.Font.Size = 11.5;
        heading.Font.Bold = true;
        heading.Font.Color = Navy;
        heading.ParagraphFormat.SpaceBefore = 12;
        heading.ParagraphFormat.SpaceAfter = 2;
        heading.ParagraphFormat.KeepWithNext = true;
    }

    private static void AddFooter(Section body, ReportDocument report)
    {
        var footer = body.Footers.Primary.AddParagraph();
        footer.Format.Font.Size = 7;
        footer.Format.Font.Color = Grey;
        footer.Format.AddTabStop(Unit.FromCentimeter(TextWidthCm), TabAlignment.Right);

        var warning = report.Notices.Contains(ReportDocument.InventedDataNotice) ? "INVENTED DATA. " : "";
        footer.AddText($"{warning}{report.Provenance}\tPage ");
        footer.AddPageField();
        footer.AddText(" of ");
        footer.AddNumPagesField();
    }

    private static void AddTitle(Section body, ReportDocument report)
    {
        body.AddParagraph(report.Title).Format.Font = new Font
        {
            Size = 20,
            Bold = true,
            Color = Navy,
        };

        var subtitle = body.AddParagraph(report.Subtitle).Format;
        subtitle.Font.Size = 11;
        subtitle.Font.Color = Grey;
        subtitle.SpaceAfter = 10;
        subtitle.Borders.Bottom.Color = Navy;
        subtitle.Borders.Bottom.Width = 1;
        subtitle.Borders.DistanceFromBottom = 6;
    }

    private static void AddNotice(Section body, string notice)
    {
        var format = body.AddParagraph(notice).Format;
        format.Shading.Color = Cream;
        format.Borders.Color = Cream;
        format.Borders.Distance = 3;
        format.SpaceAfter = 3;
        format.Font.Size = 8.5;
    }

    private static void AddReportSection(Section body, ReportSection section)
    {
        body.AddParagraph(section.Heading, StyleNames.Heading1);
        var hasChart = section.Chart is { IsEmpty: false };
        if (section.Text is not null)
        {
            var format = body.AddParagraph(section.Text).Format;
            format.Font.Size = 8;
            format.Font.Color = Grey;
            format.SpaceAfter = 5;
            format.KeepWithNext = hasChart || section.Table is { Rows.Count: > 0 };
        }

        if (hasChart)
        {
            // PaintCharts finds the frame by its tag, after MigraDoc has decided which page it is on.
            var frame = body.AddTextFrame();
            frame.Width = Unit.FromCentimeter(TextWidthCm);
            frame.Height = Unit.FromCentimeter(ChartHeightCm);
            frame.Tag = section.Chart;
        }

        if (section.Table is { Rows.Count: > 0 } sheet)
            AddTable(body, sheet);
    }

    /// <summary>Adds a full-width table, without the columns that have no value in any row.</summary>
    private static void AddTable(Section body, Sheet sheet)
    {
        var columns = Enumerable
            .Range(0, sheet.Columns.Length)
            .Where(column => sheet.Rows.Exists(row => row[column] is not null))
            .ToArray();
        var widths = Array.ConvertAll(columns, column => WidthInCharacters(sheet, column));

        var table = body.AddTable();
        table.Format.Font.Size = columns.Length > MaxColumnsAtNormalFontSize ? 7 : 8;
        table.TopPadding = table.BottomPadding = 1.2;
        table.LeftPadding = table.RightPadding = 2;
        table.Rows.LeftIndent = 0;
        foreach (var (column, width) in columns.Zip(widths))
        {
            var format = table.AddColumn(Unit.FromCentimeter(TextWidthCm * width / widths.Sum())).Format;
            var alignRight = column > 0 && sheet.IsNumeric(column);
            format.Alignment = alignRight ? ParagraphAlignment.Right : ParagraphAlignment.Left;
        }

        foreach (var (index, cells) in sheet.Rows.Prepend([.. sheet.Columns]).Index())
        {
            var row = AddRow(table, isHeader: index == 0, sheet.Rows.Count);
            foreach (var (position, column) in columns.Index())
            {
                var paragraph = row[position].AddParagraph(FormatCell(cells[column]));
                paragraph.Format.LeftIndent = position > 0 && !sheet.IsNumeric(column) ? 9 : 0;
            }
        }
    }

    private static Row AddRow(Table table, bool isHeader, int dataRowCount)
    {
        var row = table.AddRow();
        row.HeadingFormat = isHeader;
        row.Format.Font.Bold = isHeader;
        row.Borders.Bottom.Color = isHeader ? Navy : LightGrey;
        row.Borders.Bottom.Width = isHeader ? 0.7 : 0.3;
        row.VerticalAlignment = isHeader ? VerticalAlignment.Bottom : VerticalAlignment.Top;

        // A short table stays on one page. A long one only keeps its first rows with the header.
        var keptRows = dataRowCount <= MaxRowsKeptOnOnePage ? dataRowCount : RowsKeptWithHeader;
        row.KeepWith = isHeader ? keptRows : 0;
        return row;
    }

    /// <summary>The width needed by the longest cell, or by the longest word of the heading, which can wrap.</summary>
    private static int WidthInCharacters(Sheet sheet, int column)
    {
        var cellLengths = sheet.Rows.Select(row => FormatCell(row[column]).Length);
        var headingWordLengths = sheet.Columns[column].Split(' ').Select(word => word.Length);
        var longest = cellLengths.Concat(headingWordLengths).Max();
        return ColumnPaddingCharacters + Math.Clamp(longest, MinColumnCharacters, MaxColumnCharacters);
    }

    private static string FormatCell(object? cell) =>
        cell switch
        {
            null => "–",
            Rate rate => $"{rate.Fraction:0.00%;−0.00%;0.00%}",
            double number => $"{number:0.00;−0.00;0.00}",
            Month month => $"{month.LastDay:MMM yyyy}",
            _ => Sheet.ToDisplayText(cell),
        };
}
