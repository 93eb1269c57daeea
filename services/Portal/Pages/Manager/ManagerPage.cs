using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>A page about one manager: the caller's own, or whichever one staff name.</summary>
[Authorize(Policies.SignedIn)]
internal class ManagerPage : DecisionPage
{
    private ResultsAsOf? published;

    public List<EntryRecord> Entries { get; private set; } = [];

    public ManagerRegister Register { get; private set; } = new();

    /// <summary>As the drafts stand.</summary>
    public List<IndexConstituent> Mandates { get; private set; } = [];

    public ManagerResults? Contribution => Entries.FindLast(record => record.Contribution is not null)?.Contribution;

    public PublicReleaseView? Edition { get; private set; }

    /// <summary>The quarter for which categories are shown, and from which a decision would usually hold.</summary>
    public Quarter Coming => (Edition?.Quarter + 1) ?? Contribution?.Filing.LatestQuarter ?? default;

    /// <summary>What a link must carry to stay with this manager.</summary>
    public string? Pin => Caller.IsStaff ? Register.Code : null;

    /// <summary>The mandate as the latest release has it. Ranks are against published peers, never against a draft.</summary>
    public IndexConstituent? AsPublished(MandateKey mandate) =>
        published?.Peers.Find(peer => peer.Manager == Register.Code && peer.Mandate == mandate);

    public PeerRank? RankOf(MandateKey mandate, int years) =>
        AsPublished(mandate) is { } own
            ? PeerRank.Over(years, own, published!.Peers, Edition!.Quarter, published.Methodology.In(Edition.Quarter))
            : null;

    protected override async Task<IActionResult?> LoadAsync() =>
        await Service<JournalReader>().ScopeAsync(Caller, Given("manager"), Aborted) is { } manager
            ? await LoadAsync(manager)
            : LocalRedirect("/operator/register");

    /// <param name="manager">One that the caller may see.</param>
    protected async Task<IActionResult?> LoadAsync(string manager)
    {
        var (records, cuts) = (Service<ReadModelQueries>(), Service<ResultsCache>());
        Entries = await records.OfManagerAsync(manager, Aborted);
        if (Entries.Count == 0)
            return Missing("There is no such manager.");

        Register = Entries.Aggregate(Register, (register, record) => register.After(record.Entry));
        var releases = await records.ReleasesAsync(Aborted);
        Edition = PublicReleaseView.Of(releases, null, Service<BlobStore>());
        published = releases is [.., var latest] ? await cuts.OfAsync(latest, Aborted) : null;
        Mandates = (await cuts.DraftedAsync(Aborted))?.Peers.FindAll(peer => peer.Manager == Register.Code) ?? [];
        return null;
    }
}
