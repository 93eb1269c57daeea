using MigraDoc.DocumentObjectModel;
using MigraDoc.DocumentObjectModel.Tables;
using MigraDoc.Rendering;
using Mpi.FileWriting;
using Mpi.Replay;
using PdfSharp.Drawing;
using Document = MigraDoc.DocumentObjectModel.Document;

namespace Mpi.Portal.Reports;

/// <summary>Sets a report on A4. MigraDoc lays out the text and leaves room for the charts, which are then drawn in it.</summary>
internal static class PdfWriter
{
    private const double TextWidthCm = 17;
    private static readonly Color Navy = new(23, 55, 94),
        Grey = new(80, 88, 98),
        Rule = new(214, 218, 223),
        Wash = new(253, 246, 227);

    public static byte[] Write(ReportDocument paper)
    {
        ReportFonts.Install();
        var renderer = new PdfDocumentRenderer { Document = Compose(paper) };
        renderer.RenderDocument();
        using var pdf = renderer.PdfDocument;
        for (var number = 1; number <= pdf.PageCount; number++)
        {
            foreach (var placed in renderer.DocumentRenderer.GetRenderInfoFromPage(number) ?? [])
            {
                if (placed is not { DocumentObject.Tag: Chart chart, LayoutInfo.ContentArea: var area })
                    continue;

                using var page = XGraphics.FromPdfPage(pdf.Pages[number - 1]);
                new ChartPainter(
                    page,
                    new XRect(area.X.Point, area.Y.Point, area.Width.Point, area.Height.Point),
                    chart
                ).Paint();
            }
        }

        (pdf.Info.CreationDate, pdf.Language) = (paper.At.UtcDateTime, "en-GB");
        using var bytes = new MemoryStream();
        pdf.Save(bytes);
        return bytes.ToArray();
    }

    private static Document Compose(ReportDocument paper)
    {
        var document = new Document { Info = { Title = $"{paper.Title}, {paper.Subtitle}" } };
        var normal = document.Styles[StyleNames.Normal]!;
        (normal.Font.Name, normal.Font.Size) = (ReportFonts.Family, 9);
        var heading = document.Styles[StyleNames.Heading1]!;
        (heading.Font.Size, heading.Font.Bold, heading.Font.Color) = (11.5, true, Navy);
        (
            heading.ParagraphFormat.SpaceBefore,
            heading.ParagraphFormat.SpaceAfter,
            heading.ParagraphFormat.KeepWithNext
        ) = (12, 2, true);

        var section = document.AddSection();
        var setup = section.PageSetup = document.DefaultPageSetup.Clone();
        setup.LeftMargin = setup.RightMargin = setup.TopMargin = Unit.FromCentimeter(2);
        setup.BottomMargin = Unit.FromCentimeter(2.3);
        AddFooter(section, paper);

        section.AddParagraph(paper.Title).Format.Font = new Font
        {
            Size = 20,
            Bold = true,
            Color = Navy,
        };
        var subtitle = section.AddParagraph(paper.Subtitle).Format;
        (subtitle.Font.Size, subtitle.Font.Color, subtitle.SpaceAfter) = (11, Grey, 10);
        (subtitle.Borders.Bottom.Color, subtitle.Borders.Bottom.Width, subtitle.Borders.DistanceFromBottom) = (
            Navy,
            1,
            6
        );
        foreach (var notice in paper.Notices.Select(notice => section.AddParagraph(notice).Format))
            (notice.Shading.Color, notice.Borders.Color, notice.Borders.Distance, notice.SpaceAfter, notice.Font.Size) =
                (Wash, Wash, 3, 3, 8.5);

        foreach (var part in paper.Parts.Where(part => !part.WorkbookOnly))
            AddPart(section, part);
        return document;
    }

    private static void AddFooter(Section section, ReportDocument paper)
    {
        var footer = section.Footers.Primary.AddParagraph();
        (footer.Format.Font.Size, footer.Format.Font.Color) = (7, Grey);
        footer.Format.AddTabStop(Unit.FromCentimeter(TextWidthCm), TabAlignment.Right);
        footer.AddText(
            $"{(paper.Notices.Contains(ReportDocument.Invented) ? "INVENTED DATA. " : "")}{paper.Basis}\tPage "
        );
        footer.AddPageField();
        footer.AddText(" of ");
        footer.AddNumPagesField();
    }

    private static void AddPart(Section section, ReportSection part)
    {
        section.AddParagraph(part.Heading, StyleNames.Heading1);
        var drawn = part.Chart is { } chart && chart.Lines.Exists(line => line.Points.Count > 0);
        if (part.Text is not null)
        {
            var text = section.AddParagraph(part.Text).Format;
            (text.Font.Size, text.Font.Color, text.SpaceAfter, text.KeepWithNext) = (
                8,
                Grey,
                5,
                drawn || part.Table is { Rows.Count: > 0 }
            );
        }

        if (drawn)
        {
            var frame = section.AddTextFrame();
            (frame.Width, frame.Height, frame.Tag) = (
                Unit.FromCentimeter(TextWidthCm),
                Unit.FromCentimeter(5.4),
                part.Chart
            );
        }

        if (part.Table is { Rows.Count: > 0 } sheet)
            AddTable(section, sheet);
    }

    private static void AddTable(Section section, Sheet sheet)
    {
        int[] shown =
        [
            .. Enumerable
                .Range(0, sheet.Columns.Length)
                .Where(column => sheet.Rows.Exists(row => row[column] is not null)),
        ];
        var needs = Array.ConvertAll(shown, column =>
            2
            + Math.Clamp(
                sheet
                    .Rows.Select(row => Printed(row[column]).Length)
                    .Concat(sheet.Columns[column].Split(' ').Select(word => word.Length))
                    .Max(),
                7,
                36
            )
        );

        var table = section.AddTable();
        (table.Format.Font.Size, table.TopPadding, table.BottomPadding) = (shown.Length > 9 ? 7 : 8, 1.2, 1.2);
        (table.LeftPadding, table.RightPadding, table.Rows.LeftIndent) = (2, 2, 0);
        foreach (var (column, need) in shown.Zip(needs))
        {
            table.AddColumn(Unit.FromCentimeter(TextWidthCm * need / needs.Sum())).Format.Alignment =
                column > 0 && sheet.IsNumeric(column) ? ParagraphAlignment.Right : ParagraphAlignment.Left;
        }

        foreach (var (index, cells) in sheet.Rows.Prepend([.. sheet.Columns]).Index())
        {
            var row = table.AddRow();
            (row.HeadingFormat, row.Format.Font.Bold) = (index == 0, index == 0);
            (row.Borders.Bottom.Color, row.Borders.Bottom.Width) = index == 0 ? (Navy, 0.7) : (Rule, 0.3);
            row.VerticalAlignment = index == 0 ? VerticalAlignment.Bottom : VerticalAlignment.Top;

            // A short table stays on one page.
            row.KeepWith = index == 0 ? Math.Min(sheet.Rows.Count, sheet.Rows.Count <= 12 ? 12 : 3) : 0;
            foreach (var (position, column) in shown.Index())
                row[position].AddParagraph(Printed(cells[column])).Format.LeftIndent =
                    position > 0 && !sheet.IsNumeric(column) ? 9 : 0;
        }
    }

    private static string Printed(object? cell) =>
        cell switch
        {
            null => "–",
            Rate rate => $"{rate.Fraction:0.00%;−0.00%;0.00%}",
            double number => $"{number:0.00;−0.00;0.00}",
            Month month => $"{month.LastDay:MMM yyyy}",
            _ => Sheet.Readable(cell),
        };
}
