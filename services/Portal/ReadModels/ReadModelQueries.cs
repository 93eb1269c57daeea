using Marten;
using Mpi.History;

namespace Mpi.Portal;

/// <summary>Reads the portal's copies of the journal, the results, the drafts and the releases.</summary>
internal sealed class ReadModelQueries(IDocumentStore store)
{
    /// <summary>Reads journal entries in order, each with whatever results have arrived for it.</summary>
    public async Task<List<EntryRecord>> JournalAsync(
        CancellationToken cancellationToken,
        long after = 0,
        long upTo = long.MaxValue,
        string? manager = null,
        int limit = int.MaxValue
    )
    {
        await using var session = store.QuerySession();
        var query = session.Query<EntryRow>().Where(row => row.Id > after && row.Id <= upTo);
        if (manager is not null)
            query = query.Where(row => row.Manager == manager);

        var entries = await query.OrderBy(row => row.Id).Take(limit).ToListAsync(cancellationToken);
        long[] numbers = [.. entries.Select(row => row.Id)];
        var validationRows = await session.LoadManyAsync<ValidationResultsRow>(cancellationToken, numbers);
        var resultRows = await session.LoadManyAsync<ManagerResultsRow>(cancellationToken, numbers);
        var validationsByEntry = validationRows.ToDictionary(row => row.Id);
        var resultsByEntry = resultRows.ToDictionary(row => row.Id);
        return [.. entries.Select(ToRecord)];

        EntryRecord ToRecord(EntryRow row)
        {
            var validations = validationsByEntry.GetValueOrDefault(row.Id);
            var results = resultsByEntry.GetValueOrDefault(row.Id);
            return new EntryRecord(row.Entry, validations?.Verdicts, results?.Contribution, results?.Restates ?? false);
        }
    }

    /// <summary>
    /// Reads one manager's entries, given its code or name. The list is empty for an unknown manager.
    /// </summary>
    public async Task<List<EntryRecord>> ManagerEntriesAsync(string manager, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();

        // A manager's first entry is its registration, which holds its code and name.
        var registrations = await session
            .Query<EntryRow>()
            .Where(row => row.Entry.Previous == 0 && row.Manager != null)
            .ToListAsync(cancellationToken);
        var registration = registrations.FirstOrDefault(row =>
            new ManagerRegister().After(row.Entry).HasCodeOrName(manager)
        );
        return registration is null ? [] : await JournalAsync(cancellationToken, manager: registration.Manager);
    }

    public async Task<PendingDrafts> PendingDraftsAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var latest = await session
            .Query<PendingDraftsRow>()
            .OrderByDescending(row => row.Id)
            .FirstOrDefaultAsync(cancellationToken);
        return latest?.Board ?? PendingDrafts.Empty;
    }

    public async Task<List<Release>> ReleasesAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var rows = await session.Query<ReleaseRow>().OrderBy(row => row.Id).ToListAsync(cancellationToken);
        return [.. rows.Select(row => row.Release)];
    }

    /// <summary>The number of the latest journal entry that has reached the portal, or 0.</summary>
    public async Task<long> LastEntryAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return await session
            .Query<EntryRow>()
            .OrderByDescending(row => row.Id)
            .Select(row => row.Id)
            .FirstOrDefaultAsync(cancellationToken);
    }
}
