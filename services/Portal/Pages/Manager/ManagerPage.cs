using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Mpi.History;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>The model of the pages about one manager. Managers see their own data, and staff name a manager.</summary>
[Authorize(Policies.SignedIn)]
internal class ManagerPage : DecisionPage
{
    private ResultsAsOf? publishedResults;

    /// <summary>The manager's journal entries, oldest first.</summary>
    public List<EntryRecord> Entries { get; private set; } = [];

    public ManagerRegister Register { get; private set; } = new();

    /// <summary>The manager's mandates as they are in the current drafts.</summary>
    public List<IndexConstituent> Mandates { get; private set; } = [];

    public ManagerResults? LatestResults => Entries.FindLast(record => record.Contribution is not null)?.Contribution;

    /// <summary>The latest release, or null if nothing has been published.</summary>
    public PublicReleaseView? ReleaseView { get; private set; }

    /// <summary>The next quarter to publish. Categories are shown for it, and decisions default to it.</summary>
    public Quarter NextQuarter => (ReleaseView?.Quarter + 1) ?? LatestResults?.Filing.LatestQuarter ?? default;

    /// <summary>The <c>manager</c> parameter that keeps a link on this manager. Only staff need one.</summary>
    public string? LinkManagerCode => Caller.IsStaff ? Register.Code : null;

    /// <summary>The mandate's rank among its peers in the latest release. Ranks never use a draft's figures.</summary>
    public PeerRank? RankOf(MandateKey mandate, int years)
    {
        var constituent = publishedResults?.Constituents.Find(peer =>
            peer.Manager == Register.Code && Register.CurrentKey(peer.Mandate) == mandate
        );
        if (constituent is null)
            return null;

        var quarter = ReleaseView!.Quarter;
        var methodology = publishedResults!.Methodology.In(quarter);
        return PeerRank.Calculate(years, constituent, publishedResults.Constituents, quarter, methodology);
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var manager = await GetService<JournalReader>()
            .ResolveManagerAsync(Caller, RequestValue("manager"), RequestAborted);

        // Staff who have not named a manager choose one from the register.
        return manager is null ? LocalRedirect("/operator/register") : await LoadManagerAsync(manager);
    }

    /// <param name="manager">The code of a manager that the caller is already known to have access to.</param>
    protected async Task<IActionResult?> LoadManagerAsync(string manager)
    {
        var readModels = GetService<ReadModelQueries>();
        var resultsCache = GetService<ResultsCache>();
        Entries = await readModels.ManagerEntriesAsync(manager, RequestAborted);
        if (Entries.Count == 0)
            return NotFoundPage("There is no such manager.");

        Register = Entries.Aggregate(Register, (register, record) => register.After(record.Entry));

        var releases = await readModels.ReleasesAsync(RequestAborted);
        ReleaseView = PublicReleaseView.Of(releases, id: null, GetService<BlobStore>());
        if (releases is [.., var latest])
            publishedResults = await resultsCache.GetReleaseResultsAsync(latest, RequestAborted);

        var draftResults = await resultsCache.GetDraftResultsAsync(RequestAborted);
        Mandates = draftResults?.Constituents.FindAll(peer => peer.Manager == Register.Code) ?? [];
        return null;
    }
}
