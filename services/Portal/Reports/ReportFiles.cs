using System.Text;
using Mpi.FileWriting;

namespace Mpi.Portal.Reports;

/// <summary>A download's file format. The member names, in lower case, are the file extensions.</summary>
internal enum ReportFormat
{
    Pdf,
    Xlsx,
    Csv,
}

/// <summary>Turns reports and tables into files to download.</summary>
internal static class ReportFiles
{
    /// <summary>Reads the <c>format</c> parameter. Each download offers its default format and XLSX.</summary>
    public static ReportFormat ParseFormat(string? text, ReportFormat defaultFormat)
    {
        if (text is null || Names.Match(text, $"{defaultFormat}"))
            return defaultFormat;
        if (Names.Match(text, $"{ReportFormat.Xlsx}"))
            return ReportFormat.Xlsx;

        throw new BadHttpRequestException($"Give the format as {Extension(defaultFormat)} or xlsx.");
    }

    public static byte[] Render(ReportDocument report, ReportFormat format) =>
        format == ReportFormat.Pdf ? PdfWriter.Write(report) : ToWorkbook(report);

    public static byte[] ToCsv(Sheet sheet)
    {
        using var text = new StringWriter();
        Spreadsheets.Csv(sheet, text);
        return Encoding.UTF8.GetBytes(text.ToString());
    }

    /// <param name="name">Must hold no text from a user, because it ends up in a header and in a file path.</param>
    public static IResult Download(byte[] content, string name, ReportFormat format)
    {
        var contentType = format switch
        {
            ReportFormat.Pdf => "application/pdf",
            ReportFormat.Csv => "text/csv; charset=utf-8",
            _ => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        };
        return Results.File(content, contentType, $"{name}.{Extension(format)}");
    }

    /// <summary>An "About" sheet with the report's text, then one sheet for each table that has rows.</summary>
    private static byte[] ToWorkbook(ReportDocument report)
    {
        var about = new Sheet(["About"], [.. report.Paragraphs().Select(paragraph => new object?[] { paragraph })]);
        var tables =
            from section in report.Sections
            where section.Table is { Rows.Count: > 0 }
            select (section.Heading, section.Table!);
        return Spreadsheets.Workbook([("About", about), .. tables]);
    }

    private static string Extension(ReportFormat format) => format.ToString().ToLowerInvariant();
}
