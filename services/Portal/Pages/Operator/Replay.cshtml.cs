using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Starts a recalculation, and shows the progress of its journal entries.</summary>
internal sealed class ReplayPage(ReadModelQueries readModels, ResultsCache resultsCache) : StaffPage
{
    public List<(string, string)> ManagerOptions { get; private set; } = [];

    /// <summary>How many entries the recalculation has. The portal may not have received them all yet.</summary>
    public long Total { get; private set; }

    public List<EntryRecord> Entries { get; private set; } = [];

    public int Done => Entries.Count(record => record.Contribution is not null);

    /// <summary>Redirects to the progress view at once, without waiting for the recalculation.</summary>
    protected override Task<IActionResult> RedirectAfterDecisionAsync(Recorded recorded)
    {
        var entries = recorded.Entries;
        var url = Links.To("/operator/replay", ("first", entries[0].Number), ("last", entries[^1].Number));
        return Task.FromResult<IActionResult>(LocalRedirect(url));
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var registers = (await resultsCache.GetDraftResultsAsync(RequestAborted))?.Registers ?? [];
        ManagerOptions = [("", "All"), .. registers.Select(register => (register.Code, register.Name))];
        if (RequestNumber("first") is { } first && RequestNumber("last") is { } last && first <= last)
        {
            Total = last - first + 1;
            Entries = await readModels.JournalAsync(RequestAborted, first - 1, last);
        }

        if (Done < Total && Request.IsReadOnly())
            ProcessingWaiter.RefreshSoon(Response);
        return null;
    }
}
