using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>
/// Turns a draft into a release, provided that it is still exactly the draft that the approver reviewed. The grounds
/// for refusal are listed in docs/methodology.md, "Releases and restatements".
/// </summary>
internal static class Approval
{
    private const int MaxTextLength = 2000;

    public static Result<ReleaseApproved> Decide(
        PublicationState state,
        ApproveDraft request,
        DateTimeOffset now,
        BlobStore blobs
    )
    {
        var head = Math.Max(request.Head, state.ProvisionalUntil);
        if (state.Cut < head)
        {
            return new Refusal(
                $"The draft is incomplete: the journal runs to entry {head}, "
                    + $"and only {state.Cut} have been taken in. See `mpi status`."
            );
        }

        if ((state.Published?.Sequence ?? 0) < request.Releases)
        {
            return new Refusal(
                "The publication service has lost releases that were published. Run `mpi replay --rebuild` first."
            );
        }

        var draft = state.Board.Drafts.Find(pending => pending.Id == request.Draft);
        if (draft is null)
        {
            return new Refusal(
                $"{Names.Printable(request.Draft)} is not a current draft: it has changed or has been published. "
                    + "Review `mpi drafts` again."
            );
        }

        if (!draft.Obstacles.IsEmpty)
            return new Refusal($"The draft cannot be approved. {string.Join(" ", draft.Obstacles)}");

        if (draft is { Missing: [_, ..], Release.Version: 1 } && !request.AllowMissing)
        {
            return new Refusal(
                $"The draft is incomplete: nothing for {draft.Release.Quarter.LastMonth} has come from "
                    + $"{string.Join(", ", draft.Missing)}. Wait, or approve with --allow-missing."
            );
        }

        if (draft.Barred.Contains(request.By, Names.Comparer))
        {
            return new Refusal(
                $"{request.By} made a decision that this draft depends on, so someone else must approve it. "
                    + "A one-person local installation can run `mpi four-eyes off`."
            );
        }

        if (CheckTexts(request, draft) is { } refusal)
            return refusal;

        var release = CreateRelease(state, draft, request.By, now, Engine.Version) with
        {
            ApprovalNote = request.Note,
            RestatementReason = request.RestatementReason,
            Checks = draft.CountChecks(blobs),
        };
        return CreateApprovalEvent(state, release.WithHash(), blobs);
    }

    /// <summary>
    /// Builds the release for a draft and computes its hash. A replay calls this directly, with the approver, time and
    /// engine version of the recorded release.
    /// </summary>
    public static Release CreateRelease(
        PublicationState state,
        Draft draft,
        string by,
        DateTimeOffset at,
        string engine
    ) =>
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
        }.WithHash();

    /// <summary>Creates the approval event, which holds the release and the drafts that remain after it.</summary>
    public static ReleaseApproved CreateApprovalEvent(PublicationState state, Release release, BlobStore blobs)
    {
        var stateAfterRelease = state.Evolve(new ReleaseApproved(release, state.Board));
        var remainingDrafts = new DraftBuilder(stateAfterRelease, blobs).Prepare();
        return new ReleaseApproved(release, remainingDrafts);
    }

    private static Refusal? CheckTexts(ApproveDraft request, Draft draft)
    {
        if (request.RestatementReason is not null && draft.Release.Version == 1)
            return $"{draft.Release} is not a restatement, so it has no public reason. Give a note instead.";

        string?[] texts = [request.Note, request.RestatementReason];
        return texts.OfType<string>().All(IsOneLine)
            ? null
            : $"Give the note and the public reason each as one line of 1 to {MaxTextLength:N0} characters.";

        static bool IsOneLine(string text) =>
            !string.IsNullOrWhiteSpace(text) && text.Length <= MaxTextLength && !text.Any(char.IsControl);
    }
}
