using Mpi.Storage;

namespace Mpi.History;

/// <summary>The assumptions that were made in reading the files behind a manager's figures, for its reports.</summary>
internal static class ReadingAssumptions
{
    private static readonly ImmutableHashSet<string> Rules =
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

    /// <summary>Those of the manager's accepted files, and of the reference files that it was given.</summary>
    /// <param name="journal">Entries with their verdicts. Those of other managers are ignored.</param>
    /// <param name="sources">The kinds of submission that the report rests on.</param>
    /// <param name="references">The kinds of reference data that the report rests on.</param>
    public static List<Finding> Of(
        string manager,
        IEnumerable<EntryRecord> journal,
        BlobStore blobs,
        Source[] sources,
        ReferenceKind[] references
    )
    {
        var records = journal.Where(record => record.Entry.Manager == manager).ToList();
        var verdicts = records.SelectMany(record => record.Verdicts ?? []).ToLookup(verdict => verdict.Submission);
        var assumptions = new List<Finding>();
        foreach (var entry in records.Select(record => record.Entry))
        {
            if (entry.Input is ReferenceFiled filed && references.Contains(filed.Kind))
                Add(filed.File.Name, filed.Findings ?? []);

            var verdict = verdicts[entry.Number].LastOrDefault();
            if (
                entry.Input is FileSent file
                && verdict?.Outcome == Outcome.Accepted
                && sources.Contains(verdict.Source)
            )
                Add($"{file.Name} (submission {entry.Number})", blobs.Load(verdict.Report).Findings);
        }

        return assumptions;

        void Add(string file, IEnumerable<Finding> findings) =>
            assumptions.AddRange(
                findings
                    .Where(finding => Rules.Contains(finding.Rule))
                    .Select(finding => finding with { Subject = file })
            );
    }
}
