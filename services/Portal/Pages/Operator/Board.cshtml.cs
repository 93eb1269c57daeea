using Microsoft.AspNetCore.Mvc;
using Mpi.Publication.Domain;

namespace Mpi.Portal.Pages;

/// <summary>The staff home page: drafts, queries, refused files, warnings, recommended moves and the quarter's deliveries.</summary>
internal sealed class BoardPage(
    ReadModelQueries readModels,
    ManagerDirectory managerDirectory,
    ResultsCache resultsCache,
    MaintenanceService maintenance,
    QueryService queries,
    ProcessingWaiter waiter,
    DraftReviews reviews
) : StaffPage
{
    private List<EntryRecord> entries = [];

    /// <summary>Which managers have delivered for the quarter. Null if Ingestion does not respond.</summary>
    public QuarterCollection? Collection { get; private set; }

    public List<DraftReadiness> Drafts { get; private set; } = [];

    public DraftProgress Progress { get; private set; } = new(0, 0);

    /// <summary>Whether the methodology lacks the recommended protections against steering an index.</summary>
    public bool SuggestsProtections { get; private set; }

    public Release? LatestRelease { get; private set; }

    /// <summary>Files that block approval, and files with open warnings that are not yet in a release.</summary>
    public List<SubmissionView> SubmissionsToReview { get; private set; } = [];

    public List<RefusedFile> RefusedFiles { get; private set; } = [];

    public List<QueryDetails> OpenQueries { get; private set; } = [];

    public List<(IndexConstituent Peer, Recommendation Move)> Recommendations { get; private set; } = [];

    /// <summary>The first quarter in which a move can take effect without causing a restatement.</summary>
    public Quarter NextQuarter =>
        (LatestRelease?.Id.Quarter + 1) ?? Drafts.LastOrDefault()?.Draft.Release.Quarter ?? default;

    /// <summary>The journal entry of the latest reminder that an operator issued to a manager for a quarter.</summary>
    public JournalEntry? LatestReminder(string manager, Quarter quarter) =>
        entries
            .Select(record => record.Entry)
            .LastOrDefault(entry =>
                entry.Manager == manager && entry.Input is ReminderIssued reminder && reminder.Quarter == quarter
            );

    public async Task<IActionResult> OnPostRemindAsync()
    {
        if (RequestValue("manager") is not { } manager || ParseRequestValue<Quarter>("show") is not { } quarter)
            return PageWithErrors("Use one of the buttons on this page.");

        var result = await queries.RemindAsync(Caller, new NewReminder(manager, quarter), Request, RequestAborted);
        if (result.Value is not { Entries: [var entry] })
            return PageWithErrors(result.Refusal!);

        await waiter.WaitForDraftsAsync(entry.Number, RequestAborted);
        return LocalRedirect(Links.To("/operator", ("show", quarter), ("recorded", entry.Number)));
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var quarter = ParseRequestValue<Quarter>("show");
        Collection = await ProcessingWaiter.TryQueryAsync(
            token => managerDirectory.CollectionAsync(Caller, quarter, token),
            RequestAborted
        );
        Progress = await maintenance.ProgressAsync(Caller, RequestAborted);
        Drafts = await reviews.ListAsync(Caller, Progress, RequestAborted);
        LatestRelease = (await readModels.ReleasesAsync(RequestAborted)).LastOrDefault();

        var lastPublishedEntry = LatestRelease?.Cut ?? 0;
        entries = await readModels.JournalAsync(RequestAborted);
        OpenQueries = new Conversations(entries).Open();
        var submissions = SubmissionView.ListFrom(entries);
        RefusedFiles = RefusedFile.ListFrom(submissions, lastPublishedEntry);
        var behindDrafts = Drafts.SelectMany(draft => draft.Warnings).Select(file => file.Submission).ToHashSet();
        SubmissionsToReview = submissions.FindAll(submission =>
            submission.BlocksApproval
            || behindDrafts.Contains(submission.Entry.Number)
            || (submission.HasOpenWarnings && submission.Entry.Number > lastPublishedEntry)
        );

        var draftResults = await resultsCache.GetDraftResultsAsync(RequestAborted);
        SuggestsProtections = draftResults is { Methodology.HasProtections: false };
        Recommendations =
        [
            .. from peer in draftResults?.Constituents ?? []
            let move = peer.RecommendationIn(NextQuarter)
            where move is not null
            select (peer, move),
        ];
        return null;
    }
}
