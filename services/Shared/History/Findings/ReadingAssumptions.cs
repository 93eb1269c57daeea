using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Collects the assumptions that were made when a manager's files were read, so that reports can disclose them.
/// </summary>
internal static class ReadingAssumptions
{
    private static readonly ImmutableHashSet<string> AssumptionRuleCodes =
    [
        "assumed-date-order",
        "assumed-decimal-mark",
        "assumed-date-system",
        "assumed-unit",
        "mixed-units",
        "time-zone",
        "first-of-month",
        "stacked-header",
        "missing-marker",
        "running-total",
        "may-be-prices",
        "repeated-row",
        "equal-amounts",
        "lots-added",
        "weights-rescaled",
        "weights-total",
        "amounts-in-pence",
        "fees-as-debits",
        "flow-before-valuation",
        "early-month-close",
        "early-valuation",
        "accrued-fees-missing",
        "part-month-left-out",
        "accepted-under-earlier-rules",
    ];

    public static List<Finding> ForComposites(string manager, IEnumerable<EntryRecord> journal, BlobStore blobs) =>
        Of(manager, journal, blobs, [Source.Valuations, Source.Liabilities], [ReferenceKind.Benchmarks]);

    /// <summary>
    /// The assumptions from the manager's accepted files and from the reference files recorded for it.
    /// </summary>
    /// <param name="journal">
    /// Journal entries with their validation results. Other managers' entries are ignored.
    /// </param>
    /// <param name="sources">The kinds of submission that the report uses.</param>
    /// <param name="references">The kinds of reference data that the report uses.</param>
    public static List<Finding> Of(
        string manager,
        IEnumerable<EntryRecord> journal,
        BlobStore blobs,
        Source[] sources,
        ReferenceKind[] references
    )
    {
        var records = journal.Where(record => record.Entry.Manager == manager).ToList();
        var resultsBySubmission = records
            .SelectMany(record => record.Verdicts ?? [])
            .ToLookup(result => result.Submission);
        var assumptions = new List<Finding>();
        foreach (var entry in records.Select(record => record.Entry))
        {
            if (entry.Input is ReferenceFiled filed && references.Contains(filed.Kind))
                Add(filed.File.Name, filed.Findings ?? []);

            var result = resultsBySubmission[entry.Number].LastOrDefault();
            if (entry.Input is FileSent file && result?.Outcome == Outcome.Accepted && sources.Contains(result.Source))
                Add($"{file.Name} (submission {entry.Number})", blobs.Load(result.Report).Findings);
        }

        return assumptions;

        void Add(string file, IEnumerable<Finding> findings) =>
            assumptions.AddRange(
                findings
                    .Where(finding => AssumptionRuleCodes.Contains(finding.Rule))
                    .Select(finding => finding with { Subject = file })
            );
    }
}
