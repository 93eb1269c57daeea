using Marten;
using Mpi.History;

namespace Mpi.Portal;

/// <summary>Reads the portal's copies of the journal, the outcomes, the drafts and the releases.</summary>
internal sealed class ReadModelQueries(IDocumentStore store)
{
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
        var entries = await (manager is null ? query : query.Where(row => row.Manager == manager))
            .OrderBy(row => row.Id)
            .Take(limit)
            .ToListAsync(cancellationToken);
        long[] numbers = [.. entries.Select(row => row.Id)];
        var verdicts = (await session.LoadManyAsync<ValidationResultsRow>(cancellationToken, numbers)).ToDictionary(
            row => row.Id
        );
        var contributions = (await session.LoadManyAsync<ManagerResultsRow>(cancellationToken, numbers)).ToDictionary(
            row => row.Id
        );
        return
        [
            .. from row in entries
            let drafted = contributions.GetValueOrDefault(row.Id)
            select new EntryRecord(
                row.Entry,
                verdicts.GetValueOrDefault(row.Id)?.Verdicts,
                drafted?.Contribution,
                drafted?.Restates ?? false
            ),
        ];
    }

    /// <summary>One manager's entries, by its code or its name. There are none if it is unknown.</summary>
    public async Task<List<EntryRecord>> OfManagerAsync(string manager, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var firsts = await session
            .Query<EntryRow>()
            .Where(row => row.Entry.Previous == 0 && row.Manager != null)
            .ToListAsync(cancellationToken);
        return firsts.FirstOrDefault(row => new ManagerRegister().After(row.Entry).IsCalled(manager)) is { } first
            ? await JournalAsync(cancellationToken, manager: first.Manager)
            : [];
    }

    public async Task<PendingDrafts> BoardAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return (
            await session
                .Query<PendingDraftsRow>()
                .OrderByDescending(row => row.Id)
                .FirstOrDefaultAsync(cancellationToken)
        )?.Board
            ?? PendingDrafts.Empty;
    }

    public async Task<List<Release>> ReleasesAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return
        [
            .. (await session.Query<ReleaseRow>().OrderBy(row => row.Id).ToListAsync(cancellationToken)).Select(row =>
                row.Release
            ),
        ];
    }
}
