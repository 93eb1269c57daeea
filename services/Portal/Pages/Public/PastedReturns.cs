using System.Text;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Portal.Pages;

/// <summary>A reader's own monthly returns, or month-end values. They are read in memory, and kept nowhere.</summary>
internal static class PastedReturns
{
    public const int LargestBytes = 1 << 20;

    private const int FewestMonths = 3;

    private static readonly Column Return = SeriesTable.SeriesColumn("Return", required: true) with
    {
        Aliases = ["Returns", "Monthly Return", "Net Return", "Portfolio", "Performance", "Value", "Price", "NAV"],
    };

    // Anyone may call this, so the bounds are far below a manager's.
    private static readonly TableLimits Limits = new()
    {
        MaxFileBytes = LargestBytes,
        MaxRows = 5_000,
        MaxExpandedBytes = 16 * LargestBytes,
        MaxTextBytes = 16 * LargestBytes,
        MaxBufferedBytes = 16 * LargestBytes,
        MaxZipEntries = 100,
    };

    /// <summary>Two columns copied from a spreadsheet often come without their headings, which are then supplied.</summary>
    public static FileResult<ReturnSeries> Of(string text, SeriesOptions options)
    {
        var first = text.TrimStart().Split('\n')[0];
        if (!first.Any(char.IsDigit))
            return Of(Encoding.UTF8.GetBytes($"{text}\n"), options);

        var heading = $"Date{"\t;".FirstOrDefault(first.Contains, ',')}Return\n";
        var (series, findings) = Of(Encoding.UTF8.GetBytes($"{heading}{text}\n"), options);
        return new(
            series,
            findings.ConvertAll(finding => finding with { Line = finding.Line > 1 ? finding.Line - 1 : null })
        );
    }

    /// <param name="options">Its unit says what numbers without a % sign mean. That is never guessed.</param>
    public static FileResult<ReturnSeries> Of(byte[] content, SeriesOptions options)
    {
        var (all, findings) = ReturnSeriesFile.Read(
            content,
            [Return],
            options with
            {
                RequiresUnit = true,
                IsFromForm = true,
                Limits = Limits,
            }
        );
        if (all?[Return.Name] is not { } series)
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

    /// <summary>A return that follows a gap may cover a quarter or a year, and must not be set beside one month of an index.</summary>
    private static string? WhyNotMonthly(ReturnSeries series, bool levels)
    {
        if (series.Count > 0 && series.Runs()[^1].Count >= FewestMonths)
            return null;
        if (levels)
            return $"Give a value for the end of every month, for the last {FewestMonths + 1} month ends at least.";

        var months = series.Months.Select(month => month.Month).ToList();
        var spacing = months.Zip(months.Skip(1), (earlier, later) => later - earlier).Distinct().ToList();
        var cause = spacing switch
        {
            [3] => "These returns are three months apart, so they look quarterly.",
            [12] => "These returns are a year apart, so they look yearly.",
            _ => $"The last {FewestMonths} returns are not for consecutive months.",
        };
        return $"{cause} The index is compared month by month, so give a return for every month.";
    }
}
