using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;
using Mpi.Calculations;

namespace Mpi.Portal.Pages;

// The threshold is the limit, so that no part of a reader's file is ever buffered on disk.
[RequestSizeLimit(Largest)]
[RequestFormLimits(MemoryBufferThreshold = Largest)]
[EnableRateLimiting(RateLimits.Uploads)]
internal sealed class ComparePage(Records records, Blobs blobs, Cuts cuts) : EditionPage(records, blobs)
{
    private const int Largest = 2 * PastedReturns.LargestBytes;
    private const int MostFaults = 10;

    public Comparison? Comparison { get; private set; }

    public Methodology Rules { get; private set; } = new();

    public async Task<IActionResult> OnPostAsync()
    {
        if (Edition is null || await cuts.OfAsync(Releases[Edition.Published.Sequence - 1], Aborted) is not { } cut)
            return Refuse("There are no published figures to compare with just now.");

        var (unit, text, file) = (Word<ReturnUnit>("unit"), Request.Form["returns"].ToString(), Request.Form.Files.GetFile("file"));
        if (string.IsNullOrWhiteSpace(text) == (file is null))
            return Refuse("Paste your returns or choose a file, but not both.");

        await using var content = file?.OpenReadStream();
        var (series, faults) = content is null ? PastedReturns.Of(text, unit) : PastedReturns.Of(content, unit);
        if (faults.Count > 0)
            return Refuse(faults.Count > MostFaults ? faults.Take(MostFaults).Append($"And {faults.Count - MostFaults:N0} more.") : faults);

        Rules = cut.Methodology.In(Edition.Quarter);
        var risk = Bands.Measure(series, series.Last!.Value, Rules);
        if ((Word<RiskCategory>("category") ?? risk?.Category) is not { } category)
        {
            return Refuse($"Measuring a category takes {Rules.RiskWindowMonths} unbroken months, and there is no return for "
                + $"{Show.Month(series.LatestGap(series.Last.Value, Rules.RiskWindowMonths))}. Add months, or choose a category yourself.");
        }

        Comparison = new Comparison(series, risk, Edition.Index(Word<Currency>("currency") ?? Currency.GBP, category), Edition);
        return Page();
    }
}
