namespace Mpi.Portal.Pages;

/// <summary>A submitted file and its current status.</summary>
/// <param name="Validation">
/// The latest result, since a later decision can cause a file to be validated again. Null while it is being checked.
/// </param>
/// <param name="Acknowledged">Whether an operator has acknowledged the file's warnings.</param>
internal sealed record SubmissionView(
    JournalEntry Entry,
    FileSent File,
    FileValidationResult? Validation,
    bool Acknowledged
)
{
    /// <summary>Validation's reason that the file blocks approval, or null. Worded to follow "The file".</summary>
    public string? BlocksApprovalBecause { get; private init; }

    public bool BlocksApproval => BlocksApprovalBecause is not null;

    public bool HasOpenWarnings =>
        BlocksApproval || (!Acknowledged && Validation is { Outcome: Outcome.Accepted, Warnings: > 0 });

    /// <summary>Lists the submissions among the journal entries, newest first.</summary>
    public static List<SubmissionView> ListFrom(List<EntryRecord> records)
    {
        var validations = records.SelectMany(record => record.Verdicts ?? []).ToLookup(result => result.Submission);
        var acknowledged = records
            .Select(record => (record.Entry.Input as WarningsAcknowledged)?.Submission)
            .ToHashSet();
        var statusByManager = records
            .Where(record => record.Contribution is not null)
            .GroupBy(record => record.Entry.Manager ?? "")
            .ToDictionary(group => group.Key, group => group.Last().Contribution!.Filing);

        List<SubmissionView> submissions = [];
        foreach (var entry in records.Select(record => record.Entry).Reverse())
        {
            if (entry.Input is not FileSent file)
                continue;

            var validation = validations[entry.Number].LastOrDefault();
            var status = statusByManager.GetValueOrDefault(entry.Manager!);
            submissions.Add(
                new SubmissionView(entry, file, validation, acknowledged.Contains(entry.Number))
                {
                    BlocksApprovalBecause = status?.WhyUnacknowledged(entry.Number),
                }
            );
        }

        return submissions;
    }
}
