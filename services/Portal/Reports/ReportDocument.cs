using Mpi.FileWriting;
using Mpi.Portal.Charts;

namespace Mpi.Portal.Reports;

/// <summary>The contents of a report. Both the PDF and the workbook are written from it.</summary>
/// <param name="Notices">Warnings that are shown before any figure.</param>
/// <param name="Provenance">The release or journal entry that the figures come from, for each page's footer.</param>
/// <param name="CreatedAt">The time of that release or entry, which becomes the PDF's creation date.</param>
internal sealed record ReportDocument(
    string Title,
    string Subtitle,
    List<string> Notices,
    List<ReportSection> Sections,
    string Provenance,
    DateTimeOffset CreatedAt
)
{
    public const string InventedDataNotice =
        "Invented data. These figures come from demonstration managers that do not exist.";
    public const string Disclaimer =
        "These are not the figures of the official MPI. Past performance is no guide to the future.";

    /// <summary>All the report's text outside its tables, for a workbook's first sheet.</summary>
    public IEnumerable<string> Paragraphs() =>
        [
            Title,
            Subtitle,
            Provenance,
            .. Notices,
            .. from section in Sections where section.Text is not null select $"{section.Heading}: {section.Text}",
        ];
}

/// <summary>A heading, followed by any of a paragraph, a chart and a table. A workbook leaves out the chart.</summary>
internal sealed record ReportSection(string Heading, string? Text = null)
{
    public Sheet? Table { get; init; }
    public TimeChart? Chart { get; init; }

    /// <summary>Leaves the section out of the PDF, for a table that is too long to print.</summary>
    public bool WorkbookOnly { get; init; }
}
