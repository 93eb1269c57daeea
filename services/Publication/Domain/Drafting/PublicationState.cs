using Mpi.History;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>
/// The Publication service's state: every manager's results as of one journal entry, the pending drafts and the latest
/// release.
/// </summary>
/// <remarks>
/// Entries are applied strictly in journal order, so the state never mixes results from different journal positions.
/// </remarks>
internal sealed record PublicationState : IDecider<PublicationState, MandatesClassified, DraftsPrepared>
{
    /// <summary>The number of the last journal entry that has been applied.</summary>
    public long Cut { get; init; }
    public ImmutableSortedDictionary<string, ManagerResults> Managers { get; init; } =
        ImmutableSortedDictionary<string, ManagerResults>.Empty;
    public MethodologySchedule Methodology { get; init; } = MethodologySchedule.Original;

    /// <summary>A running hash of the journal entries that are files.</summary>
    public string InputsHash { get; init; } = "";

    /// <summary>A running hash of all other journal entries.</summary>
    public string DecisionsHash { get; init; } = "";

    /// <summary>Whether a draft must be approved by someone other than the authors of its decisions.</summary>
    public bool FourEyes { get; init; } = true;

    /// <summary>The authors of the decisions that no second person has approved yet.</summary>
    public ImmutableList<DecisionAuthor> Deciders { get; init; } = [];

    /// <summary>The rejections since the whole platform was last recalculated, by the draft's id.</summary>
    public ImmutableSortedDictionary<string, DraftRejection> Rejected { get; init; } =
        ImmutableSortedDictionary<string, DraftRejection>.Empty;

    /// <summary>
    /// For each entry since the last release, the engine fixes that changed returns when it was processed.
    /// </summary>
    public ImmutableSortedDictionary<long, ImmutableList<EngineFix>> EngineFixes { get; init; } =
        ImmutableSortedDictionary<long, ImmutableList<EngineFix>>.Empty;

    /// <summary>The drafts that are waiting for approval.</summary>
    public PendingDrafts Board { get; init; } = PendingDrafts.Empty;

    /// <summary>The latest release.</summary>
    public Release? Published { get; init; }

    /// <summary>The quarter of the first release.</summary>
    public Quarter? FirstQuarter { get; init; }

    /// <summary>The index inclusions: for each release, the mandates that it added to the indices.</summary>
    public ImmutableList<Stored<ImmutableList<IndexInclusion>>> Admissions { get; init; } = [];

    /// <summary>The entries since the last release that abandon another.</summary>
    public ImmutableList<JournalEntry> Abandonments { get; init; } = [];

    /// <summary>No draft can be approved before this entry, because some results are provisional until then.</summary>
    public long ProvisionalUntil { get; init; }

    /// <summary>The checks that someone has accepted, by id.</summary>
    public ImmutableSortedDictionary<string, CheckAcceptance> AcceptedChecks { get; init; } =
        ImmutableSortedDictionary<string, CheckAcceptance>.Empty;

    /// <summary>The first frozen quarter that the next release may restate.</summary>
    public Quarter? ReopenedFrom { get; init; }

    /// <summary>The results from which the latest release was made.</summary>
    public ImmutableSortedDictionary<string, ManagerResults> PublishedManagers { get; init; } =
        ImmutableSortedDictionary<string, ManagerResults>.Empty;

    public CurrentResults ResultsFor(string? manager, BlobStore blobs) =>
        new(
            Cut,
            Board.Drafts.ConvertAll(draft => draft.Id),
            Admissions,
            manager is null ? null : Managers.GetValueOrDefault(manager),
            Published
        )
        {
            OpenChecks = [.. Board.Drafts.SelectMany(draft => draft.OpenChecks(blobs)).Select(check => check.Id)],
        };

    public DraftsPrepared Decide(MandatesClassified input, BlobStore blobs)
    {
        var entry = input.Entry;

        // An input that only affects reports cannot change an index, so the drafts are not rebuilt.
        var pending =
            entry.Input is ReportInput
                ? Board with
                {
                    Revision = Board.Revision + 1,
                    Cut = entry.Number,
                }
                : new DraftBuilder(WithEntry(entry, input.Contribution), blobs).Prepare();
        var causesRestatement = pending.Drafts.Exists(draft =>
            blobs.Load(draft.Changes).Exists(change => change.Causes.Contains(entry.Number))
        );
        return new DraftsPrepared(entry, input.Contribution, pending, causesRestatement);
    }

    public DraftsPrepared PassOver(MandatesClassified input, Abandonment abandonment, BlobStore blobs)
    {
        var unchanged = Managers.GetValueOrDefault(input.Entry.Manager ?? "", input.Contribution);
        var status = unchanged.Filing with { ProvisionalUntil = abandonment.RecordedAs, EngineFixes = null };
        var pending = Board with { Revision = Board.Revision + 1, Cut = input.Entry.Number };
        return new DraftsPrepared(input.Entry, unchanged with { Filing = status }, pending, Restates: false);
    }

    public PublicationState Evolve(DraftsPrepared prepared) =>
        WithEntry(prepared.Entry, prepared.Contribution) with
        {
            Board = prepared.Board,
        };

    /// <summary>Applies several entries and builds the drafts once, after the last of them.</summary>
    public PublicationState EvolveAll(IEnumerable<MandatesClassified> inputs, BlobStore blobs)
    {
        var state = inputs.Aggregate(this, (before, input) => before.WithEntry(input.Entry, input.Contribution));
        return state with { Board = new DraftBuilder(state, blobs).Prepare() };
    }

    public PublicationState Evolve(ReleaseApproved approval)
    {
        var release = approval.Release;
        return this with
        {
            Board = approval.Board,
            Published = release,
            PublishedManagers = Managers,
            ReopenedFrom = null,
            EngineFixes = EngineFixes.RemoveRange(EngineFixes.Keys.Where(entry => entry <= release.Cut)),
            Abandonments = Abandonments.FindAll(entry => entry.Number > release.Cut),
            FirstQuarter = FirstQuarter ?? release.Id.Quarter,
            Admissions = Admissions.Contains(release.Admissions) ? Admissions : Admissions.Add(release.Admissions),
            Deciders = Deciders.FindAll(author => StillNeedsApproval(author, release)),
        };
    }

    /// <summary>
    /// A decision still needs a second person's approval if it was made after the release, applies from a later
    /// quarter, or concerns a manager that has already sent returns for a later quarter.
    /// </summary>
    private bool StillNeedsApproval(DecisionAuthor author, Release release) =>
        author.Entry > release.Cut
        || author.From > release.Id.Quarter
        || (author.Manager is not null && Managers[author.Manager].Filing.LatestQuarter > release.Id.Quarter);

    /// <summary>Applies one journal entry without rebuilding the drafts.</summary>
    private PublicationState WithEntry(JournalEntry entry, ManagerResults results) =>
        this with
        {
            Cut = entry.Number,
            Managers = entry.Manager is null ? Managers : Managers.SetItem(entry.Manager, results),
            Methodology = entry.Manager is null ? Methodology.After(entry.Input) : Methodology,
            InputsHash = entry.Input is FileSent ? Json.Hash(new[] { InputsHash, entry.Hash }) : InputsHash,
            DecisionsHash = entry.Input is FileSent ? DecisionsHash : Json.Hash(new[] { DecisionsHash, entry.Hash }),
            EngineFixes = results.Filing.EngineFixes is { } fixes
                ? EngineFixes.SetItem(entry.Number, fixes)
                : EngineFixes,
            FourEyes = (entry.Input as FourEyesSet)?.Required ?? FourEyes,
            Deciders = DecidersAfter(entry, results),
            AcceptedChecks = entry.Input is CheckAccepted accepted
                ? AcceptedChecks.SetItem(accepted.Check, new CheckAcceptance(entry.By, entry.Reason))
                : AcceptedChecks,
            ReopenedFrom =
                entry.Input is FrozenMonthsReopened reopened && !(ReopenedFrom < reopened.From)
                    ? reopened.From
                    : ReopenedFrom,
            Abandonments = entry.Input is EntryAbandoned ? Abandonments.Add(entry) : Abandonments,
            ProvisionalUntil = Math.Max(ProvisionalUntil, results.Filing.ProvisionalUntil ?? 0),
            Rejected = entry.Input switch
            {
                DraftRejected rejection => Rejected.SetItem(
                    rejection.Draft,
                    new DraftRejection(entry.By, entry.At, entry.Reason)
                ),
                // Version 1.0.0 also cleared the rejections when it recalculated a single manager.
                RecalculationRequested when entry.Manager is null || EngineRules.Of(entry).IsVersion1 =>
                    Rejected.Clear(),
                _ => Rejected,
            },
        };

    /// <remarks>
    /// An abandoned decision no longer bars its author. Someone who only withdraws their own unpublished decision leaves the
    /// figures as they would have been without them, so that does not bar them either.
    /// </remarks>
    private ImmutableList<DecisionAuthor> DecidersAfter(JournalEntry entry, ManagerResults results)
    {
        if (DecisionAuthor.Of(entry) is not { } author)
            return Deciders;

        if (entry.Input is not EntryAbandoned abandoned)
            return Deciders.Add(author);

        var withdrawn = Deciders.Find(earlier => earlier.Entry == abandoned.Entry);
        var others = Deciders.RemoveAll(earlier => earlier == withdrawn);
        var onlyWithdrawsOwnDecision =
            Names.Match(withdrawn?.By, entry.By)
            && abandoned.Entry > (Published?.Cut ?? 0)
            && results.Filing.EngineFixes is null;
        return onlyWithdrawsOwnDecision ? others : others.Add(author);
    }
}
