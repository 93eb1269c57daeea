using Mpi.FileWriting;
using Mpi.History;

namespace Mpi.Portal.Reports;

/// <summary>The section of a report that says what was assumed, and why any figure is absent.</summary>
internal static class FindingsSection
{
    private const int MaxPrintedPerRule = 10;

    /// <summary>
    /// A section with a shortened list of the findings, then a full list for the workbook if any were left out. Returns
    /// no sections if there are no findings.
    /// </summary>
    public static IEnumerable<ReportSection> Of(List<Finding> findings)
    {
        if (findings.Count == 0)
            yield break;

        var grouped = FindingText.Group(findings, MaxPrintedPerRule);
        yield return new ReportSection(
            "Assumptions and omissions",
            "What was assumed in reading the data, and why any figure is absent."
        )
        {
            Table = Table(grouped),
        };
        if (grouped.Count < findings.Count)
            yield return new ReportSection("All findings") { Table = Table(findings), WorkbookOnly = true };
    }

    private static Sheet Table(IEnumerable<Finding> findings) =>
        Sheet.Of(findings, ("Where", finding => finding.Location()), ("Finding", finding => finding.Message));
}
