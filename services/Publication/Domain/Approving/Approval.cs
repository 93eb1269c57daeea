using Mpi.History;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>Turns exactly the draft that someone reviewed into a release.</summary>
internal static class Approval
{
    public static Result<ReleaseApproved> Decide(
        PublicationState state,
        ApproveDraft request,
        DateTimeOffset now,
        BlobStore blobs
    ) =>
        state.Board.Drafts.Find(draft => draft.Id == request.Draft) switch
        {
            _ when state.Cut < request.Head => new Refusal(
                $"The draft is incomplete: the journal runs to entry {request.Head}, and only {state.Cut} have been taken in. "
                    + "See `mpi status`."
            ),
            _ when (state.Published?.Sequence ?? 0) < request.Releases => new Refusal(
                "The publication service has lost releases that were published. Run `mpi replay --rebuild` first."
            ),
            null => new Refusal(
                $"{Names.Printable(request.Draft)} is not a current draft: it has changed or has been published. "
                    + "Review `mpi drafts` again."
            ),
            { Obstacles: [_, ..] obstacles } => new Refusal(
                $"The draft cannot be approved. {string.Join(" ", obstacles)}"
            ),
            { Missing: [_, ..] missing, Release.Version: 1 } draft when !request.AllowMissing => new Refusal(
                $"The draft is incomplete: nothing for {draft.Release.Quarter.LastMonth} has come from {string.Join(", ", missing)}. "
                    + "Wait, or approve with --allow-missing."
            ),
            var draft when draft.Barred.Contains(request.By, Names.Comparer) => new Refusal(
                $"{request.By} made a decision that this draft depends on, so someone else must approve it. "
                    + "A one-person local installation can run `mpi four-eyes off`."
            ),
            var draft => Enact(state, Seal(state, draft, request.By, now, Engine.Version), blobs),
        };

    /// <summary>Replay comes in here, with the approver, time and engine on record.</summary>
    public static Release Seal(PublicationState state, Draft draft, string by, DateTimeOffset at, string engine) =>
        new Release
        {
            Id = draft.Release,
            Sequence = (state.Published?.Sequence ?? 0) + 1,
            Supersedes = draft.Release.Version > 1 ? state.Published?.Id : null,
            Cut = state.Cut,
            ApprovedAt = at.ToUniversalTime(),
            ApprovedBy = by,
            FourEyes = state.FourEyes,
            Engine = engine,
            MethodologyVersion = state.Methodology.VersionIn(draft.Release.Quarter),
            Sufficiency = draft.Sufficiency,
            Admissions = draft.Admissions,
            Changes = draft.Changes,
            Figures = draft.Figures,
            InputsHash = state.InputsHash,
            DecisionsHash = state.DecisionsHash,
            MethodologyHash = Json.Hash(new MethodologyFingerprint(new Methodology(), state.Methodology.Adopted)),
            PreviousHash = state.Published?.Hash,
        }.Sealed();

    /// <summary>The release, with the drafts that remain after it.</summary>
    public static ReleaseApproved Enact(PublicationState state, Release release, BlobStore blobs) =>
        new(release, new DraftBuilder(state.Evolve(new ReleaseApproved(release, state.Board)), blobs).Prepare());
}
