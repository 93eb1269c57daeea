using Mpi.Calculations;

namespace Mpi.Validation;

/// <param name="Background">What the manager's next file will be judged against.</param>
internal sealed record EntryValidated(JournalEntry Entry, Validated Result, Background Background) : IOutcome
{
    public IValidationOutcome ToMessage() =>
        Entry.Input is not FileSent ? new DecisionApplied(Entry, Result)
        : Result.Verdicts[0].Outcome == Outcome.Refused ? new SubmissionRejected(Entry, Result)
        : new SubmissionAccepted(Entry, Result);
}

/// <summary>One manager's entries and the standing verdict on each of its files.</summary>
internal sealed record ValidationLane : ILane<ValidationLane, IOutcome, EntryValidated>
{
    public Background Background { get; init; } = new();
    public ImmutableList<JournalEntry> Entries { get; init; } = [];
    public ImmutableSortedDictionary<long, Verdict> Verdicts { get; init; } = ImmutableSortedDictionary<long, Verdict>.Empty;

    public EntryValidated Decide(IOutcome input, Blobs blobs) => Decide(input.Entry, blobs, []);

    /// <param name="precedents">
    /// For a replay, the verdicts that this entry got at the time. A file that an earlier engine refused stays refused, since the
    /// release was made without it, however much better the reader has become.
    /// </param>
    public EntryValidated Decide(JournalEntry entry, Blobs blobs, ImmutableList<Verdict> precedents)
    {
        var entries = Entries.Add(entry);
        var from = FirstToValidateAgain(entry);
        var background = from is null ? Background : new Background();
        var (verdicts, steps) = (ImmutableList.CreateBuilder<Verdict>(), ImmutableList.CreateBuilder<HistoryStep>());
        foreach (var next in from is null ? [entry] : entries)
        {
            var verdict = next.Input is not FileSent ? null : next.Number < from ? Verdicts[next.Number] : Judge(next, background);
            var step = verdict is { Outcome: Outcome.Accepted } ? new HistoryStep(File: verdict)
                : next.Input is RowsRetracted retraction ? new HistoryStep(Retraction: retraction)
                : null;
            if (step is not null)
                steps.Add(step);
            background = Advance(background, next, verdict, step, blobs);
        }

        var filing = new Filing(Unacknowledged(entries, With(verdicts)), background.Sources.LatestQuarter);
        return new EntryValidated(entry, new Validated(verdicts.ToImmutable(), steps.ToImmutable(), from is not null, filing), background);

        Verdict Judge(JournalEntry file, Background known)
        {
            var confirmed = About<UnitConfirmed>(file, entries)?.Input as UnitConfirmed;
            verdicts.Add(About<SubmissionVoided>(file, entries) is { } voiding
                ? Validator.Void(file, voiding, blobs)
                : precedents.Find(old => old.Submission == file.Number && old.Outcome == Outcome.Refused && old.Engine != Engine.Version)
                    ?? Validator.Validate(file, known with { ConfirmedUnit = confirmed?.Unit }, blobs));
            return verdicts[^1];
        }
    }

    public ValidationLane After(EntryValidated outcome) =>
        new() { Background = outcome.Background, Entries = Entries.Add(outcome.Entry), Verdicts = With(outcome.Result.Verdicts) };

    private static Background Advance(Background known, JournalEntry entry, Verdict? verdict, HistoryStep? step, Blobs blobs) => known with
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

    private static JournalEntry? About<T>(JournalEntry file, ImmutableList<JournalEntry> entries) where T : SubmissionDecision =>
        entries.FindLast(entry => entry.Input is T decision && decision.Submission == file.Number);

    /// <summary>A file is also settled when the very same bytes come again with a checksum that vouches for them.</summary>
    private static ImmutableList<long> Unacknowledged(
        ImmutableList<JournalEntry> entries, ImmutableSortedDictionary<long, Verdict> verdicts) =>
    [
        .. from file in entries
           where verdicts.GetValueOrDefault(file.Number) is { NeedsAcknowledgement: true }
               && About<WarningsAcknowledged>(file, entries) is null
           where !entries.Exists(later =>
               later.Input is FileSent { Checksum: Checksum.Matches } sent && sent.Original == ((FileSent)file.Input).Original)
           select file.Number,
    ];

    /// <summary>A file's verdict depends on those before it, so a decision about one file reopens all that came after.</summary>
    private long? FirstToValidateAgain(JournalEntry entry) => entry.Input switch
    {
        SubmissionVoided voided => voided.Submission,
        UnitConfirmed confirmed => confirmed.Submission,
        RecalculationRequested { From: { } quarter } =>
            Verdicts.Values.FirstOrDefault(verdict => verdict.Quarter >= quarter)?.Submission ?? entry.Number,
        RecalculationRequested => 0,
        _ => null,
    };

    private ImmutableSortedDictionary<long, Verdict> With(IEnumerable<Verdict> verdicts) =>
        Verdicts.SetItems(verdicts.Select(verdict => KeyValuePair.Create(verdict.Submission, verdict)));
}
