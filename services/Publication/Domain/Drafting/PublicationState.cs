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

    /// <summary>The ids of the drafts rejected since the last recalculation.</summary>
    public ImmutableList<string> Rejected { get; init; } = [];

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
            EngineFixes = EngineFixes.RemoveRange(EngineFixes.Keys.Where(entry => entry <= release.Cut)),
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
            Deciders = DecisionAuthor.Of(entry) is { } author
                ? Deciders.RemoveAll(author.HasSameAuthorAndScope).Add(author)
                : Deciders,
            Rejected = entry.Input switch
            {
                DraftRejected rejection => Rejected.Add(rejection.Draft),
                RecalculationRequested => [],
                _ => Rejected,
            },
        };
}
