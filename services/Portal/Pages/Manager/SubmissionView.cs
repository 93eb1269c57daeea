namespace Mpi.Portal.Pages;

/// <summary>A submission as it now stands. A later decision may have had it validated again.</summary>
/// <param name="Verdict">Null while it is being checked.</param>
internal sealed record SubmissionView(
    JournalEntry Entry,
    FileSent File,
    FileValidationResult? Verdict,
    bool Acknowledged
)
{
    /// <summary>Why it holds up approval, as validation has decided, or null if it does not. It follows "The file".</summary>
    public string? BlocksBecause { get; private init; }

    public bool Blocks => BlocksBecause is not null;

    public bool HasOpenWarnings => Blocks || (!Acknowledged && Verdict is { Outcome: Outcome.Accepted, Warnings: > 0 });

    /// <summary>Newest first.</summary>
    public static List<SubmissionView> Among(List<EntryRecord> records)
    {
        var verdicts = records.SelectMany(record => record.Verdicts ?? []).ToLookup(verdict => verdict.Submission);
        var acknowledged = records
            .Select(record => (record.Entry.Input as WarningsAcknowledged)?.Submission)
            .ToHashSet();
        var filings = records
            .Where(record => record.Contribution is not null)
            .GroupBy(record => record.Entry.Manager ?? "")
            .ToDictionary(own => own.Key, own => own.Last().Contribution!.Filing);
        return
        [
            .. from entry in records.Select(record => record.Entry).Reverse()
            where entry.Input is FileSent
            select new SubmissionView(
                entry,
                (FileSent)entry.Input,
                verdicts[entry.Number].LastOrDefault(),
                acknowledged.Contains(entry.Number)
            )
            {
                BlocksBecause = filings.GetValueOrDefault(entry.Manager!)?.WhyUnacknowledged(entry.Number),
            },
        ];
    }
}
