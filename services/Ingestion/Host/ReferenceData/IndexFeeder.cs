using Marten;
using MassTransit;

namespace Mpi.Ingestion.Host;

/// <param name="Id">The release's sequence number.</param>
internal sealed record KnownRelease(long Id, IndicesFiled Indices);

/// <summary>Enters the latest release for each manager that uses an index as a benchmark and does not have it yet.</summary>
internal sealed class IndexFeeder(IDocumentStore store, JournalWriter registrar) : IConsumer<ReleaseApproved>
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

        // The journal spreads it only to those who lack it, so repeating this is harmless.
        var answer = await registrar.RecordAsync(
            $"indices/{Guid.NewGuid():N}",
            new JournalCommand(null, latest.Indices, "publication"),
            cancellationToken
        );
        return answer.Value?.Entries ?? [];
    }
}
