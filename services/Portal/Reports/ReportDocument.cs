using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;

namespace Mpi.Portal.Reports;

/// <summary>A report's contents, from which both its PDF and its workbook are made.</summary>
/// <param name="Notices">What the reader must know before any figure.</param>
/// <param name="Basis">What it was made from, for the foot of each page.</param>
internal sealed record ReportDocument(
    string Title,
    string Subtitle,
    List<string> Notices,
    List<ReportSection> Parts,
    string Basis,
    DateTimeOffset At
)
{
    public const string Invented = "Invented data. These figures come from demonstration managers that do not exist.";
    public const string Unofficial =
        "These are not the figures of the official MPI. Past performance is no guide to the future.";

    /// <summary>All its words, for a workbook's first sheet.</summary>
    public IEnumerable<string> Sentences() =>
        [
            Title,
            Subtitle,
            Basis,
            .. Notices,
            .. from part in Parts where part.Text is not null select $"{part.Heading}: {part.Text}",
        ];
}

internal sealed record ReportSection(string Heading, string? Text = null)
{
    public Sheet? Table { get; init; }
    public Chart? Chart { get; init; }

    /// <summary>For a table that is too long to print.</summary>
    public bool WorkbookOnly { get; init; }
}

/// <summary>A line has a break wherever it lacks a month.</summary>
internal sealed record Line(string Name, SortedDictionary<Month, double> Points)
{
    /// <summary>The value of 100, which starts afresh after a missing month.</summary>
    public static Line Growth(string name, ReturnSeries series)
    {
        var points = new SortedDictionary<Month, double>();
        foreach (var (month, value) in series.Months)
        {
            points.TryAdd(month - 1, 100);
            points[month] = points[month - 1] * (1 + value);
        }

        return new Line(name, points);
    }

    public static Line Drawdown(string name, ReturnSeries series)
    {
        var points = new SortedDictionary<Month, double>();
        foreach (var (month, value) in series.Months)
        {
            points.TryAdd(month - 1, 0);
            points[month] = Math.Min(0, ((1 + points[month - 1]) * (1 + value)) - 1);
        }

        return new Line(name, points);
    }
}

/// <param name="Format">How the values on its axis are written.</param>
/// <param name="BackHistoryTo">The last month of the part that is shaded as back-history.</param>
internal sealed record Chart(List<Line> Lines, string Format = "0", Month? BackHistoryTo = null);
