using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Risk.Domain;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

// The threshold is the limit, so that no part of a reader's file is ever buffered on disk.
[RequestSizeLimit(Largest)]
[RequestFormLimits(MemoryBufferThreshold = Largest)]
[EnableRateLimiting(RateLimits.Uploads)]
internal sealed class ComparePage(ReadModelQueries records, BlobStore blobs, ResultsCache cuts)
    : PublicReleasePage(records, blobs)
{
    /// <summary>The choice, among the units, which says that the numbers are values or prices.</summary>
    public const string Levels = "Levels";

    private const int Largest = 2 * PastedReturns.LargestBytes;
    private const int MostOfARule = 10;

    public Comparison? Comparison { get; private set; }

    /// <summary>What was assumed in reading the returns.</summary>
    public List<string> Assumptions { get; private set; } = [];

    public Methodology Rules { get; private set; } = new();

    public async Task<IActionResult> OnPostAsync()
    {
        if (Edition is null || await cuts.OfAsync(Releases[Edition.Published.Sequence - 1], Aborted) is not { } cut)
            return Refuse("There are no published figures to compare with just now.");

        var (text, file) = (Request.Form["returns"].ToString(), Request.Form.Files.GetFile("file"));
        if (string.IsNullOrWhiteSpace(text) == (file is null))
            return Refuse("Paste your returns or choose a file, but not both.");

        var options =
            Given("unit") == Levels
                ? new SeriesOptions { Levels = true }
                : new SeriesOptions { Unit = Word<ReturnUnit>("unit") };
        var (series, findings) = file is null
            ? PastedReturns.Of(text, options)
            : PastedReturns.Of(await ReadAsync(file), options);
        if (series is null)
            return Refuse(InWords(findings.Where(finding => finding.Severity == Severity.Error)));

        Rules = cut.Methodology.In(Edition.Quarter);
        var risk = RiskClassifier.Measure(series, series.Last!.Value, Rules);
        if ((Word<RiskCategory>("category") ?? risk?.Category) is not { } category)
        {
            return Refuse(
                $"Measuring a category takes {Rules.RiskWindowMonths} unbroken months, and there is no return for "
                    + $"{DisplayFormat.Month(series.LatestGap(series.Last.Value, Rules.RiskWindowMonths))}. Add months, or choose a category yourself."
            );
        }

        var comparison = new Comparison(
            series,
            risk,
            Edition.Index(Word<Currency>("currency") ?? Currency.GBP, category),
            Edition
        );
        if (comparison.WhyNotComparable is { } reason)
            return Refuse(reason);

        Comparison = comparison;
        Assumptions = InWords(findings);
        if (options.Levels)
            Assumptions.Add(
                "Returns are the changes between month-end values. Money paid in or out would count as performance."
            );
        return Page();
    }

    private static List<string> InWords(IEnumerable<Finding> findings) =>
        [
            .. FindingText
                .Group(findings, MostOfARule)
                .Select(finding => finding.Line is { } line ? $"Line {line}: {finding.Message}" : finding.Message),
        ];

    private async Task<byte[]> ReadAsync(IFormFile file)
    {
        using var content = new MemoryStream();
        await file.CopyToAsync(content, Aborted);
        return content.ToArray();
    }
}
