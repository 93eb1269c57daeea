using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Previews decisions. It is for staff only, because an effect shows every manager's results.</summary>
internal sealed class DecisionPreviews(ReadModelQueries readModels, BlobStore blobs, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(20);

    // A preview replays a manager's files in memory, or every manager's, so only one runs at a time.
    private readonly SemaphoreSlim gate = new(1);

    /// <summary>Whether the portal shows the effect of this kind of decision before it records one.</summary>
    /// <remarks>An abandonment has no preview, because the entry that it abandons usually cannot be processed.</remarks>
    public static bool AppliesTo(JournalPayload decision) =>
        decision
            is SubmissionDecision
                or MandateDecision
                or GradeAudited
                or UnitRecorded
                or RowsRetracted
                or MethodologyAdopted
                or RecalculationRequested
                or CheckAccepted
                or FrozenMonthsReopened;

    public async Task<Result<DecisionEffect>> PreviewAsync(
        Caller caller,
        NewDecision decision,
        CancellationToken cancellationToken
    )
    {
        caller.RequireStaff();
        if (!AppliesTo(decision.Input))
            return new Refusal("This kind of entry has no preview in the portal.");
        if (!await gate.WaitAsync(MaxWait, cancellationToken))
            return Refusal.Unavailable("Another preview is still being calculated. Try again in a moment.");

        try
        {
            var (pending, archive) = await DraftState.ReadAsync(readModels, cancellationToken);
            var preview = new DecisionPreviewer(archive, pending, blobs).Preview(
                decision,
                caller.Name,
                clock.GetUtcNow()
            );
            var progress = new DraftProgress(await readModels.LastEntryAsync(cancellationToken), pending.Cut);
            return progress.Warning is { } warning ? AllowForMissingEntries(preview, warning) : preview;
        }
        finally
        {
            gate.Release();
        }
    }

    public void Dispose() => gate.Dispose();

    /// <summary>A preview sees only the entries that the drafts include, so a later entry may make its refusal wrong.</summary>
    private static Result<DecisionEffect> AllowForMissingEntries(Result<DecisionEffect> preview, string warning)
    {
        if (preview.Value is not { } effect)
            return Refusal.Unavailable($"{warning} {preview.Refusal}");

        return effect with
        {
            Notes = effect.Notes.Insert(0, $"{warning} This preview leaves out the rest."),
        };
    }
}
