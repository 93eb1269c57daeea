using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Starts a recalculation, and follows its entries to the drafts.</summary>
internal sealed class ReplayPage(ReadModelQueries records, ResultsCache cuts) : StaffPage
{
    public List<(string, string)> Managers { get; private set; } = [];

    /// <summary>How many entries the recalculation has. The portal may not have heard of them all yet.</summary>
    public long Total { get; private set; }

    public List<EntryRecord> Entries { get; private set; } = [];

    public int Done => Entries.Count(record => record.Contribution is not null);

    protected override Task<IActionResult> ConcludeAsync(Recorded recorded) =>
        Task.FromResult<IActionResult>(
            LocalRedirect(
                Links.To(
                    "/operator/replay",
                    ("first", recorded.Entries[0].Number),
                    ("last", recorded.Entries[^1].Number)
                )
            )
        );

    protected override async Task<IActionResult?> LoadAsync()
    {
        var registers = (await cuts.DraftedAsync(Aborted))?.Registers ?? [];
        Managers = [("", "All"), .. registers.Select(register => (register.Code, register.Name))];
        if ((Number("first"), Number("last")) is ({ } first, { } last) && first <= last)
            (Total, Entries) = (last - first + 1, await records.JournalAsync(Aborted, first - 1, last));
        if (Done < Total && Request.OnlyReads())
            ProcessingWaiter.LookAgain(Response);
        return null;
    }
}
