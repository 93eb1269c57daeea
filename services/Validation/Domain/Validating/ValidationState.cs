using Mpi.History;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>
/// The Validation service's state for one manager: its journal entries, the current result for each of its files, and
/// the context for its next file.
/// </summary>
internal sealed record ValidationState : IDecider<ValidationState, IStageEvent, EntryValidated>
{
    public ValidationContext Background { get; init; } = new();

    /// <summary>The manager's entries, without those that have been abandoned.</summary>
    public ImmutableList<JournalEntry> Entries { get; init; } = [];

    public ImmutableSortedDictionary<long, FileValidationResult> Verdicts { get; init; } =
        ImmutableSortedDictionary<long, FileValidationResult>.Empty;

    /// <summary>The results that later entries have replaced, oldest first. An abandonment may restore them.</summary>
    public ImmutableList<ReplacedResult> Replaced { get; init; } = [];

    public EntryValidated Decide(IStageEvent input, BlobStore blobs)
    {
        var earlierRefusals = (input as SubmissionReceived)?.EarlierRefusals
            ?? (input as DecisionRecorded)?.EarlierRefusals;
        return Decide(input.Entry, blobs, earlierRefusals ?? []);
    }

    /// <summary>
    /// Whether the entry is one that this stage passes over. Later files are validated as usual, because they do not depend
    /// on an entry that was never applied here.
    /// </summary>
    private static bool PassesOver(JournalEntry entry, Abandonment abandonment) =>
        entry.Number == abandonment.Entry || entry.Input is EntryAbandoned;

    public EntryValidated PassOver(IStageEvent input, Abandonment abandonment, BlobStore blobs)
    {
        var entry = input.Entry;
        if (!PassesOver(entry, abandonment))
            return Decide(input, blobs);

        ImmutableList<FileValidationResult> results =
            entry.Input is FileSent ? [Validator.Abandon(entry, abandonment.Reason, blobs)] : [];
        var status = new ReportingStatus([], Background.Sources.LatestQuarter)
        {
            ProvisionalUntil = abandonment.RecordedAs,
        };
        return new EntryValidated(entry, new Validated(results, Steps: [], Restarts: false, status), Background);
    }

    /// <param name="recordedResults">
    /// In a replay, the results that this entry originally produced. A file that an earlier engine refused stays
    /// refused even if this engine could read it, because the release was made without it.
    /// </param>
    public EntryValidated Decide(
        JournalEntry entry,
        BlobStore blobs,
        ImmutableList<FileValidationResult> recordedResults
    ) =>
        entry.Input is EntryAbandoned
            ? new EntryRemoval(this, blobs).Decide(entry, recordedResults)
            : Apply(entry, blobs, recordedResults);

    /// <summary>Validates an entry on top of this state, whether or not it abandons an earlier one.</summary>
    public EntryValidated Apply(
        JournalEntry entry,
        BlobStore blobs,
        ImmutableList<FileValidationResult> recordedResults
    )
    {
        var rules = EngineRules.Of(entry);
        var (validated, context) = Validate(entry, rules, recordedResults, blobs);
        var status = new ApprovalHolds(Entries.Add(entry), context, blobs).Find(ResultsWith(validated.Verdicts));
        if (validated.Restarts && !rules.IsVersion1 && HasHistoryFromVersion1)
        {
            var effects = new EngineFixEffects(
                trialRules => Validate(entry, trialRules, recordedResults, blobs).Context,
                blobs
            );
            status = status with { EngineFixes = effects.Find(context) };
        }

        return new EntryValidated(entry, validated with { Filing = status }, context);
    }

    public ValidationState Evolve(EntryValidated validated) =>
        new()
        {
            Background = validated.Background,
            Entries = validated.Entry.Input switch
            {
                EntryAbandoned abandoned => Entries
                    .RemoveAll(entry => entry.Number == abandoned.Entry)
                    .Add(validated.Entry),
                _ when validated.Result.Filing.ProvisionalUntil is not null => Entries,
                _ => Entries.Add(validated.Entry),
            },
            Verdicts = ResultsWith(validated.Result.Verdicts),
            Replaced = Replaced.AddRange(
                from result in validated.Result.Verdicts
                let previous = Verdicts.GetValueOrDefault(result.Submission)
                where previous is not null && Json.Hash(previous) != Json.Hash(result)
                select new ReplacedResult(validated.Entry.Number, previous)
            ),
        };

    /// <summary>
    /// Whether the manager has files from version 1.0.0, and no full recalculation has run under the current rules.
    /// </summary>
    private bool HasHistoryFromVersion1 =>
        Entries.Exists(entry => entry.Input is FileSent && EngineRules.Of(entry).IsVersion1)
        && !Entries.Exists(entry =>
            entry.Input is RecalculationRequested { From: null } && !EngineRules.Of(entry).IsVersion1
        );

    /// <summary>
    /// Validates the entry's own file or, for a decision, the files that must be validated again. The caller fills in
    /// the result's reporting status.
    /// </summary>
    private (Validated Result, ValidationContext Context) Validate(
        JournalEntry entry,
        EngineRules rules,
        ImmutableList<FileValidationResult> recordedResults,
        BlobStore blobs
    )
    {
        var entries = Entries.Add(entry);

        // To validate files again, rebuild the context from the manager's first entry.
        var revalidateFrom = FirstToValidateAgain(entry);
        var restarts = revalidateFrom is not null;
        var context = restarts ? new ValidationContext() : Background;
        var results = ImmutableList.CreateBuilder<FileValidationResult>();
        var steps = ImmutableList.CreateBuilder<HistoryStep>();
        foreach (var next in restarts ? entries : [entry])
        {
            FileValidationResult? result = null;
            if (next.Input is FileSent && next.Number < revalidateFrom)
            {
                result = Verdicts[next.Number];
            }
            else if (next.Input is FileSent)
            {
                result = ValidateFile(next);
                results.Add(result);
            }

            var step = HistoryStepFor(next, result);
            if (step is not null)
                steps.Add(step);

            context = ContextAfter(context, next, result, step, blobs);
        }

        return (new Validated(results.ToImmutable(), steps.ToImmutable(), restarts, new ReportingStatus([])), context);

        FileValidationResult ValidateFile(JournalEntry file)
        {
            if (LatestDecision<SubmissionVoided>(file, entries) is { } voiding)
                return Validator.Void(file, voiding, blobs);

            var earlierRefusal = recordedResults.Find(recorded =>
                recorded.Submission == file.Number
                && recorded.Outcome == Outcome.Refused
                && recorded.Engine != Engine.Version
            );
            if (earlierRefusal is not null)
                return earlierRefusal;

            var confirmation = LatestDecision<UnitConfirmed>(file, entries)?.Input as UnitConfirmed;
            var fileContext = context with { ConfirmedUnit = confirmation?.Unit, Rules = rules };
            var fileResult = Validator.Validate(file, fileContext, blobs);
            return fileResult.Outcome == Outcome.Refused && StaysAccepted(file, fileContext, entry, blobs)
                ? EarlierAcceptance.Keep(file, Verdicts[file.Number], fileContext, blobs)
                : fileResult;
        }
    }

    /// <summary>The change that an entry makes to the manager's history, or null if it makes none.</summary>
    private static HistoryStep? HistoryStepFor(JournalEntry entry, FileValidationResult? result)
    {
        if (result is { Outcome: Outcome.Accepted })
            return new HistoryStep(File: result);

        return entry.Input switch
        {
            RowsRetracted retraction => new HistoryStep(Retraction: retraction),
            MandateRenamed rename => new HistoryStep { Rename = rename },
            _ => null,
        };
    }

    /// <summary>
    /// A file that version 1.0.0 accepted is never refused for breaking a rule that was added later. It is still
    /// refused if version 1.0.0 would also refuse it, for example because an earlier file has been voided.
    /// </summary>
    private bool StaysAccepted(JournalEntry file, ValidationContext context, JournalEntry cause, BlobStore blobs) =>
        !context.Rules.IsVersion1
        && EngineRules.Of(file).IsVersion1
        && Verdicts.GetValueOrDefault(file.Number)?.Outcome == Outcome.Accepted
        && (
            cause.Input is RecalculationRequested
            || Validator.Validate(file, context with { Rules = EngineRules.Version1 }, blobs).Outcome
                == Outcome.Accepted
        );

    private static ValidationContext ContextAfter(
        ValidationContext context,
        JournalEntry entry,
        FileValidationResult? result,
        HistoryStep? step,
        BlobStore blobs
    ) =>
        context with
        {
            // An abandoned entry is not among the entries, so there is nothing to undo in the register.
            Register = entry.Input is EntryAbandoned ? context.Register : context.Register.After(entry),
            Sources = step is null ? context.Sources : context.Sources.Apply(step, blobs),
            InferredUnit = context.InferredUnit ?? step?.File?.Unit,
            LatestAccepted = (entry.Input, result?.Outcome) switch
            {
                (FileSent file, Outcome.Accepted or Outcome.Unchanged) => file.Original,
                (FileSent, Outcome.Refused) or (RowsRetracted or UnitRecorded or MandateRenamed, _) => null,
                _ => context.LatestAccepted,
            },
        };

    private static JournalEntry? LatestDecision<T>(JournalEntry file, ImmutableList<JournalEntry> entries)
        where T : SubmissionDecision =>
        entries.FindLast(entry => entry.Input is T decision && decision.Submission == file.Number);

    /// <summary>
    /// The entry number from which files must be validated again, or null if none must. A file's result depends on the
    /// files before it, so a decision about one file affects all later ones.
    /// </summary>
    private long? FirstToValidateAgain(JournalEntry entry) =>
        entry.Input switch
        {
            SubmissionVoided voided => voided.Submission,
            UnitConfirmed confirmed => confirmed.Submission,
            RecalculationRequested { From: { } quarter } => Verdicts
                .Values.FirstOrDefault(result => result.Quarter >= quarter)
                ?.Submission
                ?? entry.Number,
            RecalculationRequested => 0,
            EntryAbandoned => entry.Number,
            _ => null,
        };

    private ImmutableSortedDictionary<long, FileValidationResult> ResultsWith(
        IEnumerable<FileValidationResult> verdicts
    ) => Verdicts.SetItems(verdicts.Select(result => KeyValuePair.Create(result.Submission, result)));
}
