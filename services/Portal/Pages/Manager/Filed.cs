namespace Mpi.Portal.Pages;

/// <summary>A submission as it now stands. A later decision may have had it validated again.</summary>
/// <param name="Verdict">Null while it is being checked.</param>
internal sealed record Filed(JournalEntry Entry, FileSent File, Verdict? Verdict, bool Acknowledged)
{
    /// <summary>Whether it holds up approval.</summary>
    public bool Blocks => !Acknowledged && Verdict is { Outcome: Outcome.Accepted, NeedsAcknowledgement: true };

    public bool HasOpenWarnings => Blocks || (!Acknowledged && Verdict is { Outcome: Outcome.Accepted, Warnings: > 0 });

    /// <summary>Newest first.</summary>
    public static List<Filed> Among(List<EntryRecord> records)
    {
        var verdicts = records.SelectMany(record => record.Verdicts ?? []).ToLookup(verdict => verdict.Submission);
        var acknowledged = records.Select(record => (record.Entry.Input as WarningsAcknowledged)?.Submission).ToHashSet();
        return
        [
            .. from entry in records.Select(record => record.Entry).Reverse()
               where entry.Input is FileSent
               select new Filed(entry, (FileSent)entry.Input, verdicts[entry.Number].LastOrDefault(), acknowledged.Contains(entry.Number)),
        ];
    }
}
