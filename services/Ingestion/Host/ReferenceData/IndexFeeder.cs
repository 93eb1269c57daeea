using Marten;
using MassTransit;

namespace Mpi.Ingestion.Host;

/// <summary>An approved release whose indices can be used as benchmarks.</summary>
/// <param name="Id">The release's sequence number.</param>
internal sealed record KnownRelease(long Id, IndicesFiled Indices);

/// <summary>
/// Records the latest release in the journal of each manager that uses an index as a benchmark and does not have that
/// release yet.
/// </summary>
internal sealed class IndexFeeder(IDocumentStore store, JournalWriter journalWriter) : IConsumer<ReleaseApproved>
{
    public async Task Consume(ConsumeContext<ReleaseApproved> context)
    {
        var release = context.Message.Release;
        await using var session = store.LightweightSession();
        session.Store(
            new KnownRelease(release.Sequence, new IndicesFiled(release.Id, release.Sequence, release.Figures))
        );
        await session.SaveChangesAsync(context.CancellationToken);
        await FeedAsync(context.CancellationToken);
    }

    public async Task<ImmutableList<JournalEntry>> FeedAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var latest = await session
            .Query<KnownRelease>()
            .OrderByDescending(release => release.Id)
            .FirstOrDefaultAsync(cancellationToken);
        if (latest is null)
            return [];

        // The journal creates entries only for managers that lack the release, so repeating this is harmless.
        var result = await journalWriter.RecordAsync(
            $"indices/{Guid.NewGuid():N}",
            new JournalCommand(null, latest.Indices, "publication"),
            cancellationToken
        );
        return result.Value?.Entries ?? [];
    }
}
