using System.Text;
using Mpi.FileReading;
using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Portal.Pages;

/// <summary>Reads a visitor's monthly returns or month-end values in memory, without storing them.</summary>
internal static class PastedReturns
{
    public const int MaxBytes = 1 << 20;

    private const int MinMonths = 3;

    private static readonly Column ReturnColumn = SeriesTable.SeriesColumn("Return", required: true) with
    {
        Aliases = ["Returns", "Monthly Return", "Net Return", "Portfolio", "Performance", "Value", "Price", "NAV"],
    };

    // Anonymous visitors reach this code, so the limits are far lower than those for a manager's file.
    private static readonly TableLimits Limits = new()
    {
        MaxFileBytes = MaxBytes,
        MaxRows = 5_000,
        MaxExpandedBytes = 16 * MaxBytes,
        MaxTextBytes = 16 * MaxBytes,
        MaxBufferedBytes = 16 * MaxBytes,
        MaxZipEntries = 100,
    };

    /// <summary>Reads pasted text. Cells copied from a spreadsheet often lack a header, so one is supplied.</summary>
    public static FileResult<ReturnSeries> Of(string text, SeriesOptions options)
    {
        var firstLine = text.TrimStart().Split('\n')[0];
        var hasHeader = !firstLine.Any(char.IsDigit);
        if (hasHeader)
            return Of(Encoding.UTF8.GetBytes($"{text}\n"), options);

        var delimiter = "\t;".FirstOrDefault(firstLine.Contains, ',');
        var (series, findings) = Of(Encoding.UTF8.GetBytes($"Date{delimiter}Return\n{text}\n"), options);

        // Line numbers must refer to the text as it was pasted, without the added header.
        var renumbered = findings.ConvertAll(finding =>
            finding with
            {
                Line = finding.Line > 1 ? finding.Line - 1 : null,
            }
        );
        return new(series, renumbered);
    }

    /// <summary>Reads an uploaded file.</summary>
    /// <param name="options">Gives the unit of numbers that have no % sign. The unit is never guessed.</param>
    public static FileResult<ReturnSeries> Of(byte[] content, SeriesOptions options)
    {
        var formOptions = options with { RequiresUnit = true, IsFromForm = true, Limits = Limits };
        var (seriesByColumn, findings) = ReturnSeriesFile.Read(content, [ReturnColumn], formOptions);
        if (seriesByColumn?[ReturnColumn.Name] is not { } series)
            return new(null, findings);

        if (WhyNotMonthly(series, options.Levels) is { } reason)
            return new(null, [new Finding(Severity.Error, "not-monthly", reason)]);

        var gaps = series.Gaps().ToList();
        if (gaps.Count > 0)
        {
            var message =
                $"There is no return for {MonthRanges.Describe(gaps)}. Only periods after the last gap are compared.";
            findings = findings.Add(new Finding(Severity.Warning, "skipped-month", message));
        }

        return new(series, findings);
    }

    /// <summary>The reason that the series does not look monthly, or null if it does.</summary>
    /// <remarks>
    /// A return that follows a gap may cover a quarter or a year, and must not be compared with one month of an index.
    /// </remarks>
    private static string? WhyNotMonthly(ReturnSeries series, bool levels)
    {
        if (series.Count > 0 && series.ConsecutiveRuns()[^1].Count >= MinMonths)
            return null;
        if (levels)
            return $"Give a value for the end of every month, for the last {MinMonths + 1} month ends at least.";

        var months = series.Months.Select(month => month.Month).ToList();
        var spacing = months.Zip(months.Skip(1), (earlier, later) => later - earlier).Distinct().ToList();
        var cause = spacing switch
        {
            [3] => "These returns are three months apart, so they look quarterly.",
            [12] => "These returns are a year apart, so they look yearly.",
            _ => $"The last {MinMonths} returns are not for consecutive months.",
        };
        return $"{cause} The index is compared month by month, so give a return for every month.";
    }
}
