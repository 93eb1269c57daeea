using Microsoft.AspNetCore.Mvc;
using Mpi.Publication.Domain;
using Mpi.Replay;

namespace Mpi.Portal.Pages;

internal sealed class BoardPage(ReadModelQueries records, ManagerDirectory registry, ResultsCache cuts) : StaffPage
{
    /// <summary>Null if ingestion does not answer.</summary>
    public QuarterCollection? Collection { get; private set; }

    public PendingDrafts Board { get; private set; } = PendingDrafts.Empty;

    public Release? Published { get; private set; }

    /// <summary>Those that hold up approval, and those that no release has taken in yet.</summary>
    public List<SubmissionView> Warned { get; private set; } = [];

    public List<(IndexConstituent Peer, Recommendation Move)> Recommendations { get; private set; } = [];

    /// <summary>The first quarter that a move can hold from without restating anything.</summary>
    public Quarter Coming => (Published?.Id.Quarter + 1) ?? Board.Drafts.LastOrDefault()?.Release.Quarter ?? default;

    protected override async Task<IActionResult?> LoadAsync()
    {
        var quarter = Read<Quarter>("show");
        Collection = await ProcessingWaiter.IfAnsweredAsync(
            token => registry.CollectionAsync(Caller, quarter, token),
            Aborted
        );
        (Board, Published) = (
            await records.BoardAsync(Aborted),
            (await records.ReleasesAsync(Aborted)).LastOrDefault()
        );
        Warned = SubmissionView
            .Among(await records.JournalAsync(Aborted))
            .FindAll(filed => filed.Blocks || (filed.HasOpenWarnings && filed.Entry.Number > (Published?.Cut ?? 0)));
        Recommendations =
        [
            .. from peer in (await cuts.DraftedAsync(Aborted))?.Peers ?? []
            let move = peer.RecommendationIn(Coming)
            where move is not null
            select (peer, move),
        ];
        return null;
    }
}
