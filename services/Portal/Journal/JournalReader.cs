using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Reads journal entries, histories and stored files, limited to what the caller may see.</summary>
internal sealed class JournalReader(ReadModelQueries readModels, BlobStore blobs)
{
    /// <summary>
    /// Resolves the manager that a request applies to. Staff may name any manager, or none. A manager's users always
    /// get their own manager.
    /// </summary>
    /// <remarks>Naming another manager and naming an unknown one are denied with the same message.</remarks>
    public async Task<string?> ResolveManagerAsync(Caller caller, string? manager, CancellationToken cancellationToken)
    {
        if (caller.IsStaff)
            return manager;

        caller.RequireRole(AccessRole.Manager);
        if (manager is null || caller.MaySee(manager))
            return caller.Manager!;

        // The request may give the manager's name instead of its code.
        var entries = await readModels.ManagerEntriesAsync(manager, cancellationToken);
        return caller.MaySee(entries.FirstOrDefault()?.Entry.Manager)
            ? caller.Manager!
            : throw ProblemException.Denied($"You act for {caller.Manager} only.");
    }

    public async Task<List<EntryRecord>> EntriesAsync(
        Caller caller,
        long after,
        long upTo,
        int limit,
        CancellationToken cancellationToken
    )
    {
        var manager = await ResolveManagerAsync(caller, manager: null, cancellationToken);
        var entries = await readModels.JournalAsync(cancellationToken, after, upTo, manager, limit);
        return Redact(caller, entries);
    }

    /// <summary>
    /// Reads stored content by hash. A manager's users can read only the files that the manager sent and their
    /// validation reports, not other content that its entries refer to.
    /// </summary>
    public async Task<Stream> BlobAsync(Caller caller, string hash, CancellationToken cancellationToken)
    {
        if (!caller.IsStaff)
        {
            var entries = await EntriesAsync(caller, after: 0, long.MaxValue, int.MaxValue, cancellationToken);
            if (!entries.Exists(record => HasFileOrReport(record, hash)))
                throw ProblemException.NotFound($"{caller.Manager} has no such file or report.");
        }

        return blobs.OpenStream(Names.Printable(hash));
    }

    /// <summary>
    /// Builds the history of the narrowest subject given: a submission, a manager's mandate, a manager, or the whole
    /// platform.
    /// </summary>
    public async Task<Result<List<HistoryItem>>> HistoryAsync(
        Caller caller,
        long? submission,
        string? manager,
        string? mandate,
        CancellationToken cancellationToken
    )
    {
        manager = await ResolveManagerAsync(caller, manager, cancellationToken);
        if (submission is { } number)
        {
            var found = await EntriesAsync(caller, after: number - 1, upTo: number, limit: 1, cancellationToken);
            if (found is not [{ Entry: { Input: FileSent } entry }])
                return Refusal.NotFound($"There is no submission {number}. See `mpi history`.");
            manager = entry.Manager;
        }

        var entries = manager is null
            ? await readModels.JournalAsync(cancellationToken)
            : await readModels.ManagerEntriesAsync(manager, cancellationToken);
        if (manager is not null && entries.Count == 0)
            return Refusal.NotFound($"No manager is called {manager}. See `mpi manager list`.");

        // A manager's users are not told who approved a release, nor shown the approver's note.
        var releases = (await readModels.ReleasesAsync(cancellationToken)).ConvertAll(release =>
            caller.IsStaff ? release : release with { ApprovedBy = "publication", ApprovalNote = null }
        );
        var history = new HistoryBuilder(Redact(caller, entries), releases, blobs);
        if (submission is not null)
            return history.ForSubmission(submission.Value);
        if (manager is null || mandate is null)
            return history.ForAll();

        var items = history.ForMandate(mandate);
        if (items.Count == 0)
            return Refusal.NotFound($"{manager} has never had a mandate called {mandate}. See `mpi export mandates`.");

        return items;
    }

    private static bool HasFileOrReport(EntryRecord record, string hash) =>
        (record.Entry.Input is FileSent sent && sent.Attachments().Contains(hash))
        || record.Verdicts?.Exists(validation => validation.Report.Hash == hash) == true;

    /// <summary>
    /// Hides the reason for platform-wide decisions from a manager's users. Such a decision is recorded for every
    /// manager with the same reason, which may mention another manager. It also hides the check behind a query, whose id
    /// is a hash of a draft's figures.
    /// </summary>
    private static List<EntryRecord> Redact(Caller caller, List<EntryRecord> entries) =>
        entries.ConvertAll(record =>
        {
            if (!caller.IsStaff && record.Entry.Input is QueryRaised query)
                return record with { Entry = record.Entry with { Input = query with { Check = null } } };

            var isPlatformWide =
                record.Entry.Input is MethodologyAdopted or RecalculationRequested or ReferenceFiled or IndicesFiled;
            if (caller.IsStaff || !isPlatformWide)
                return record;

            return record with
            {
                Entry = record.Entry with { Reason = null },
            };
        });
}
