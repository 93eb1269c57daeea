using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Publication.Host;

internal sealed class RestorationResponder(StreamRepository<PublicationState> streams, BlobStore blobs)
    : IConsumer<RestoreReleases>
{
    public async Task Consume(ConsumeContext<RestoreReleases> context)
    {
        await using var stream = await streams.OpenAsync(PublicationService.Stream, context.CancellationToken);
        var lost = context.Message.Releases.FindAll(release =>
            release.Sequence > (stream.State.Published?.Sequence ?? 0)
        );
        foreach (var release in lost.TakeWhile(release => release.Cut <= stream.State.Cut))
        {
            if (release.Sealed().Hash != release.Hash || release.PreviousHash != stream.State.Published?.Hash)
            {
                await context.AnswerAsync<PendingRestorations>(
                    new Refusal($"The portal's copy of {release.Id} is not sound. Restore a backup.")
                );
                return;
            }

            stream.Append(new ReleaseRestored(Approval.Enact(stream.State, release, blobs)));
        }

        await stream.SaveAsync(context.CancellationToken);
        await context.AnswerAsync<PendingRestorations>(
            new PendingRestorations(lost.Count(release => release.Cut > stream.State.Cut))
        );
    }
}
