using Mpi.History;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <param name="Background">What the manager's next file will be judged against.</param>
internal sealed record EntryValidated(JournalEntry Entry, Validated Result, ValidationContext Background) : IStageEvent
{
    public IValidationEvent ToMessage() =>
        Entry.Input is not FileSent ? new DecisionApplied(Entry, Result)
        : Result.Verdicts[0].Outcome == Outcome.Refused ? new SubmissionRejected(Entry, Result)
        : new SubmissionAccepted(Entry, Result);
}

/// <summary>One manager's entries and the standing verdict on each of its files.</summary>
internal sealed record ValidationState : IDecider<ValidationState, IStageEvent, EntryValidated>
{
    public ValidationContext Background { get; init; } = new();
    public ImmutableList<JournalEntry> Entries { get; init; } = [];
    public ImmutableSortedDictionary<long, FileValidationResult> Verdicts { get; init; } =
        ImmutableSortedDictionary<long, FileValidationResult>.Empty;

    public EntryValidated Decide(IStageEvent input, BlobStore blobs) => Decide(input.Entry, blobs, []);

    /// <param name="precedents">
    /// For a replay, the verdicts that this entry got at the time. A file that an earlier engine refused stays refused, since the
    /// release was made without it, however much better the reader has become.
    /// </param>
    public EntryValidated Decide(JournalEntry entry, BlobStore blobs, ImmutableList<FileValidationResult> precedents)
    {
        var rules = EngineRules.Of(entry);
        var (result, background) = Validate(entry, rules, precedents, blobs);
        var filing = new ApprovalHolds(Entries.Add(entry), background, blobs).Find(With(result.Verdicts));
        if (result.Restarts && !rules.IsVersion1 && HasHistoryFromVersion1)
        {
            var effects = new EngineFixEffects(tried => Validate(entry, tried, precedents, blobs).Background, blobs);
            filing = filing with { EngineFixes = effects.Find(background) };
        }

        return new EntryValidated(entry, result with { Filing = filing }, background);
    }

    public ValidationState Evolve(EntryValidated outcome) =>
        new()
        {
            Background = outcome.Background,
            Entries = Entries.Add(outcome.Entry),
            Verdicts = With(outcome.Result.Verdicts),
        };

    /// <summary>Whether files that version 1.0.0 read have not yet all been read again under the current rules.</summary>
    private bool HasHistoryFromVersion1 =>
        Entries.Exists(entry => entry.Input is FileSent && EngineRules.Of(entry).IsVersion1)
        && !Entries.Exists(entry =>
            entry.Input is RecalculationRequested { From: null } && !EngineRules.Of(entry).IsVersion1
        );

    /// <summary>Judges the entry's own file, or the files that it reopens. The result's filing is left for the caller.</summary>
    private (Validated Result, ValidationContext Background) Validate(
        JournalEntry entry,
        EngineRules rules,
        ImmutableList<FileValidationResult> precedents,
        BlobStore blobs
    )
    {
        var entries = Entries.Add(entry);
        var from = FirstToValidateAgain(entry);
        var background = from is null ? Background : new ValidationContext();
        var (verdicts, steps) = (
            ImmutableList.CreateBuilder<FileValidationResult>(),
            ImmutableList.CreateBuilder<HistoryStep>()
        );
        foreach (var next in from is null ? [entry] : entries)
        {
            FileValidationResult? verdict = null;
            if (next.Input is FileSent && next.Number < from)
                verdict = Verdicts[next.Number];
            else if (next.Input is FileSent)
                verdicts.Add(verdict = Judge(next));

            var step =
                verdict is { Outcome: Outcome.Accepted } ? new HistoryStep(File: verdict)
                : next.Input is RowsRetracted retraction ? new HistoryStep(Retraction: retraction)
                : null;
            if (step is not null)
                steps.Add(step);

            background = Advance(background, next, verdict, step, blobs);
        }

        return (
            new Validated(verdicts.ToImmutable(), steps.ToImmutable(), from is not null, new ReportingStatus([])),
            background
        );

        FileValidationResult Judge(JournalEntry file)
        {
            if (About<SubmissionVoided>(file, entries) is { } voiding)
                return Validator.Void(file, voiding, blobs);
            if (
                precedents.Find(old =>
                    old.Submission == file.Number && old.Outcome == Outcome.Refused && old.Engine != Engine.Version
                ) is
                { } refusal
            )
                return refusal;

            var confirmed = About<UnitConfirmed>(file, entries)?.Input as UnitConfirmed;
            var known = background with { ConfirmedUnit = confirmed?.Unit, Rules = rules };
            var verdict = Validator.Validate(file, known, blobs);
            return verdict.Outcome == Outcome.Refused && StaysAccepted(file, known, entry, blobs)
                ? EarlierAcceptance.Keep(file, Verdicts[file.Number], known, blobs)
                : verdict;
        }
    }

    /// <summary>
    /// A file that version 1.0.0 accepted is never refused for breaking a later rule. It can still fall with an earlier file
    /// that is voided, as it would have then.
    /// </summary>
    private bool StaysAccepted(JournalEntry file, ValidationContext known, JournalEntry cause, BlobStore blobs) =>
        !known.Rules.IsVersion1
        && EngineRules.Of(file).IsVersion1
        && Verdicts.GetValueOrDefault(file.Number)?.Outcome == Outcome.Accepted
        && (
            cause.Input is RecalculationRequested
            || Validator.Validate(file, known with { Rules = EngineRules.Version1 }, blobs).Outcome == Outcome.Accepted
        );

    private static ValidationContext Advance(
        ValidationContext known,
        JournalEntry entry,
        FileValidationResult? verdict,
        HistoryStep? step,
        BlobStore blobs
    ) =>
        known with
        {
            Register = known.Register.After(entry),
            Sources = step is null ? known.Sources : known.Sources.Apply(step, blobs),
            InferredUnit = known.InferredUnit ?? step?.File?.Unit,
            LatestAccepted = (entry.Input, verdict?.Outcome) switch
            {
                (FileSent file, Outcome.Accepted or Outcome.Unchanged) => file.Original,
                (FileSent, Outcome.Refused) or (RowsRetracted or UnitRecorded, _) => null,
                _ => known.LatestAccepted,
            },
        };

    private static JournalEntry? About<T>(JournalEntry file, ImmutableList<JournalEntry> entries)
        where T : SubmissionDecision =>
        entries.FindLast(entry => entry.Input is T decision && decision.Submission == file.Number);

    /// <summary>A file's verdict depends on those before it, so a decision about one file reopens all that came after.</summary>
    private long? FirstToValidateAgain(JournalEntry entry) =>
        entry.Input switch
        {
            SubmissionVoided voided => voided.Submission,
            UnitConfirmed confirmed => confirmed.Submission,
            RecalculationRequested { From: { } quarter } => Verdicts
                .Values.FirstOrDefault(verdict => verdict.Quarter >= quarter)
                ?.Submission
                ?? entry.Number,
            RecalculationRequested => 0,
            _ => null,
        };

    private ImmutableSortedDictionary<long, FileValidationResult> With(IEnumerable<FileValidationResult> verdicts) =>
        Verdicts.SetItems(verdicts.Select(verdict => KeyValuePair.Create(verdict.Submission, verdict)));
}
