using Mpi.History;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>All managers' figures at one cut of the journal, and what has been published.</summary>
/// <remarks>Entries are taken strictly in the journal's order, so this state is always an exact cut.</remarks>
internal sealed record PublicationState : IDecider<PublicationState, MandatesClassified, DraftsPrepared>
{
    public long Cut { get; init; }
    public ImmutableSortedDictionary<string, ManagerResults> Managers { get; init; } =
        ImmutableSortedDictionary<string, ManagerResults>.Empty;
    public MethodologySchedule Methodology { get; init; } = MethodologySchedule.Original;
    public string InputsHash { get; init; } = "";
    public string DecisionsHash { get; init; } = "";
    public bool FourEyes { get; init; } = true;
    public ImmutableList<DecisionAuthor> Deciders { get; init; } = [];
    public ImmutableList<string> Rejected { get; init; } = [];

    /// <summary>For each entry since the last release, the fixes to the engine that changed returns when it was processed.</summary>
    public ImmutableSortedDictionary<long, ImmutableList<EngineFix>> EngineFixes { get; init; } =
        ImmutableSortedDictionary<long, ImmutableList<EngineFix>>.Empty;

    public PendingDrafts Board { get; init; } = PendingDrafts.Empty;
    public Release? Published { get; init; }
    public Quarter? FirstQuarter { get; init; }
    public ImmutableList<Stored<ImmutableList<IndexInclusion>>> Admissions { get; init; } = [];

    public DraftsPrepared Decide(MandatesClassified input, BlobStore blobs)
    {
        var board =
            input.Entry.Input is ReportInput
                ? Board with
                {
                    Revision = Board.Revision + 1,
                    Cut = input.Entry.Number,
                }
                : new DraftBuilder(Taking(input.Entry, input.Contribution), blobs).Prepare();
        var restates = board.Drafts.Exists(draft =>
            blobs.Load(draft.Changes).Exists(change => change.Causes.Contains(input.Entry.Number))
        );
        return new DraftsPrepared(input.Entry, input.Contribution, board, restates);
    }

    public PublicationState Evolve(DraftsPrepared outcome) =>
        Taking(outcome.Entry, outcome.Contribution) with
        {
            Board = outcome.Board,
        };

    /// <summary>Takes many entries, and spares the drafts in between.</summary>
    public PublicationState AfterAll(IEnumerable<MandatesClassified> inputs, BlobStore blobs)
    {
        var state = inputs.Aggregate(this, (before, input) => before.Taking(input.Entry, input.Contribution));
        return state with { Board = new DraftBuilder(state, blobs).Prepare() };
    }

    public PublicationState Evolve(ReleaseApproved approval)
    {
        var (release, quarter) = (approval.Release, approval.Release.Id.Quarter);
        return this with
        {
            Board = approval.Board,
            Published = release,
            EngineFixes = EngineFixes.RemoveRange(EngineFixes.Keys.Where(entry => entry <= release.Cut)),
            FirstQuarter = FirstQuarter ?? quarter,
            Admissions = Admissions.Contains(release.Admissions) ? Admissions : Admissions.Add(release.Admissions),

            // A decision still needs second eyes if it bears on a later quarter, or on returns already sent for one.
            Deciders = Deciders.FindAll(decider =>
                decider.Entry > release.Cut
                || decider.From > quarter
                || (decider.Manager is not null && Managers[decider.Manager].Filing.LatestQuarter > quarter)
            ),
        };
    }

    private PublicationState Taking(JournalEntry entry, ManagerResults contribution) =>
        this with
        {
            Cut = entry.Number,
            Managers = entry.Manager is null ? Managers : Managers.SetItem(entry.Manager, contribution),
            Methodology = entry.Manager is null ? Methodology.After(entry.Input) : Methodology,
            InputsHash = entry.Input is FileSent ? Json.Hash(new[] { InputsHash, entry.Hash }) : InputsHash,
            DecisionsHash = entry.Input is FileSent ? DecisionsHash : Json.Hash(new[] { DecisionsHash, entry.Hash }),
            EngineFixes = contribution.Filing.EngineFixes is { } fixes
                ? EngineFixes.SetItem(entry.Number, fixes)
                : EngineFixes,
            FourEyes = (entry.Input as FourEyesSet)?.Required ?? FourEyes,
            Deciders = DecisionAuthor.Of(entry) is { } decider
                ? Deciders.RemoveAll(earlier => earlier with { Entry = entry.Number } == decider).Add(decider)
                : Deciders,
            Rejected = entry.Input switch
            {
                DraftRejected rejection => Rejected.Add(rejection.Draft),
                RecalculationRequested => [],
                _ => Rejected,
            },
        };
}
