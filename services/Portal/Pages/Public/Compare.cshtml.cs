using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;
using Mpi.History;
using Mpi.Risk.Domain;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>Compares a visitor's own returns with an index. The returns are never stored.</summary>
/// <remarks>The memory buffer is as large as the request limit, so that no upload is ever buffered on disk.</remarks>
[RequestSizeLimit(MaxRequestBytes)]
[RequestFormLimits(MemoryBufferThreshold = MaxRequestBytes)]
[EnableRateLimiting(RateLimits.Uploads)]
internal sealed class ComparePage(ReadModelQueries readModels, BlobStore blobs, ResultsCache resultsCache)
    : PublicReleasePage(readModels, blobs)
{
    /// <summary>The value of the "unit" field which says that the numbers are values or prices, not returns.</summary>
    public const string LevelsUnit = "Levels";

    private const int MaxRequestBytes = 2 * PastedReturns.MaxBytes;
    private const int MaxFindingsPerRule = 10;

    /// <summary>Null until valid returns have been posted.</summary>
    public Comparison? Comparison { get; private set; }

    /// <summary>What was assumed in reading the returns.</summary>
    public List<string> Assumptions { get; private set; } = [];

    public Methodology Methodology { get; private set; } = new();

    public async Task<IActionResult> OnPostAsync()
    {
        var results = ReleaseView is null
            ? null
            : await resultsCache.GetReleaseResultsAsync(Releases[ReleaseView.Published.Sequence - 1], RequestAborted);
        if (ReleaseView is null || results is null)
            return PageWithErrors("There are no published figures to compare with just now.");

        var text = Request.Form["returns"].ToString();
        var file = Request.Form.Files.GetFile("file");
        if (string.IsNullOrWhiteSpace(text) == (file is null))
            return PageWithErrors("Paste your returns or choose a file, but not both.");

        var options =
            RequestValue("unit") == LevelsUnit
                ? new SeriesOptions { Levels = true }
                : new SeriesOptions { Unit = RequestEnum<ReturnUnit>("unit") };
        var (series, findings) = file is null
            ? PastedReturns.Of(text, options)
            : PastedReturns.Of(await ReadBytesAsync(file), options);
        if (series is null)
            return PageWithErrors(ToMessages(findings.Where(finding => finding.Severity == Severity.Error)));

        Methodology = results.Methodology.In(ReleaseView.Quarter);
        var lastMonth = series.Last!.Value;
        var risk = RiskClassifier.Measure(series, lastMonth, Methodology);
        if ((RequestEnum<RiskCategory>("category") ?? risk?.Category) is not { } category)
        {
            var gap = series.LatestGap(lastMonth, Methodology.RiskWindowMonths);
            return PageWithErrors(
                $"Measuring a category takes {Methodology.RiskWindowMonths} unbroken months, and there is no return "
                    + $"for {DisplayFormat.Month(gap)}. Add months, or choose a category yourself."
            );
        }

        var index = ReleaseView.Index(RequestEnum<Currency>("currency") ?? Currency.GBP, category);
        var comparison = new Comparison(series, risk, index, ReleaseView);
        if (comparison.WhyNotComparable() is { } reason)
            return PageWithErrors(reason);

        Comparison = comparison;
        Assumptions = ToMessages(findings);
        if (options.Levels)
        {
            Assumptions.Add(
                "Returns are the changes between month-end values. Money paid in or out would count as performance."
            );
        }

        return Page();
    }

    private static List<string> ToMessages(IEnumerable<Finding> findings) =>
        [
            .. FindingText
                .Group(findings, MaxFindingsPerRule)
                .Select(finding => finding.Line is { } line ? $"Line {line}: {finding.Message}" : finding.Message),
        ];

    private async Task<byte[]> ReadBytesAsync(IFormFile file)
    {
        using var content = new MemoryStream();
        await file.CopyToAsync(content, RequestAborted);
        return content.ToArray();
    }
}
