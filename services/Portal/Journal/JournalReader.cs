using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>The journal, its histories and its files, as far as a caller may see them.</summary>
internal sealed class JournalReader(ReadModelQueries records, BlobStore blobs)
{
    /// <summary>The manager that a request is about: whichever staff name, if any, and always their own for a manager's people.</summary>
    /// <remarks>Another manager and an unknown one are denied alike.</remarks>
    public async Task<string?> ScopeAsync(Caller caller, string? manager, CancellationToken cancellationToken)
    {
        if (caller.IsStaff)
            return manager;

        caller.MustBe(AccessRole.Manager);
        return
            manager is null
            || caller.MaySee(manager)
            || caller.MaySee((await records.OfManagerAsync(manager, cancellationToken)).FirstOrDefault()?.Entry.Manager)
            ? caller.Manager!
            : throw ProblemException.Denied($"You act for {caller.Manager} only.");
    }

    public async Task<List<EntryRecord>> EntriesAsync(
        Caller caller,
        long after,
        long upTo,
        int limit,
        CancellationToken cancellationToken
    ) =>
        Shown(
            caller,
            await records.JournalAsync(
                cancellationToken,
                after,
                upTo,
                await ScopeAsync(caller, null, cancellationToken),
                limit
            )
        );

    /// <summary>A manager's people get the files that it sent and the reports on them, and nothing else that its entries name.</summary>
    public async Task<byte[]> BlobAsync(Caller caller, string hash, CancellationToken cancellationToken) =>
        caller.IsStaff
        || (await EntriesAsync(caller, 0, long.MaxValue, int.MaxValue, cancellationToken)).Exists(record =>
            (record.Entry.Input is FileSent sent && sent.Attachments().Contains(hash))
            || record.Verdicts?.Exists(verdict => verdict.Report.Hash == hash) == true
        )
            ? blobs.Get(Names.Printable(hash))
            : throw ProblemException.NotFound($"{caller.Manager} has no such file or report.");

    /// <summary>The history of a submission, or else of a manager's mandate, of a manager or of everything.</summary>
    public async Task<Result<List<HistoryItem>>> HistoryAsync(
        Caller caller,
        long? submission,
        string? manager,
        string? mandate,
        CancellationToken cancellationToken
    )
    {
        manager = await ScopeAsync(caller, manager, cancellationToken);
        if (submission is { } number)
        {
            if (
                await EntriesAsync(caller, number - 1, number, 1, cancellationToken)
                is not [{ Entry: { Input: FileSent } entry }]
            )
                return new Refusal($"There is no submission {number}. See `mpi history`.");
            manager = entry.Manager;
        }

        var entries = manager is null
            ? await records.JournalAsync(cancellationToken)
            : await records.OfManagerAsync(manager, cancellationToken);
        if (manager is not null && entries.Count == 0)
            return new Refusal($"No manager is called {manager}. See `mpi manager list`.");

        var releases = (await records.ReleasesAsync(cancellationToken)).ConvertAll(release =>
            caller.IsStaff ? release : release with { ApprovedBy = "publication" }
        );
        var chronicle = new HistoryBuilder(Shown(caller, entries), releases, blobs);
        return submission is not null ? chronicle.OfSubmission(submission.Value)
            : manager is null || mandate is null ? chronicle.OfAll()
            : chronicle.OfMandate(mandate) is [_, ..] happenings ? happenings
            : new Refusal($"{manager} has never had a mandate called {mandate}. See `mpi export mandates`.");
    }

    /// <summary>Some decisions are entered for every manager with one reason, which may well be about another of them.</summary>
    private static List<EntryRecord> Shown(Caller caller, List<EntryRecord> entries) =>
        entries.ConvertAll(record =>
            !caller.IsStaff
            && record.Entry.Input is MethodologyAdopted or RecalculationRequested or ReferenceFiled or IndicesFiled
                ? record with
                {
                    Entry = record.Entry with { Reason = null },
                }
                : record
        );
}
