using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Publication.Host;

/// <summary>
/// Restores releases that this service has lost from the portal's copies, after checking their hashes. The reply counts
/// the releases that must wait until more of the journal has been processed.
/// </summary>
internal sealed class RestorationResponder(
    StreamRepository<PublicationState> streams,
    ReleaseSignerFactory signers,
    BlobStore blobs
) : IConsumer<RestoreReleases>
{
    public async Task Consume(ConsumeContext<RestoreReleases> context)
    {
        await using var stream = await streams.OpenAsync(PublicationService.Stream, context.CancellationToken);
        var lostReleases = context.Message.Releases.FindAll(release =>
            release.Sequence > (stream.State.Published?.Sequence ?? 0)
        );
        foreach (var release in lostReleases.TakeWhile(release => release.Cut <= stream.State.Cut))
        {
            if (release.WithHash().Hash != release.Hash || release.PreviousHash != stream.State.Published?.Hash)
            {
                await context.RespondWithResultAsync<PendingRestorations>(
                    new Refusal($"The portal's copy of {release.Id} fails its hash check. Restore a backup.")
                );
                return;
            }

            stream.Append(new ReleaseRestored(Approval.CreateApprovalEvent(stream.State, release, blobs)));
        }

        await stream.SaveAsync(context.CancellationToken);
        await SignRestoredReleasesAsync(stream, context.CancellationToken);
        await context.RespondWithResultAsync<PendingRestorations>(
            new PendingRestorations(lostReleases.Count(release => release.Cut > stream.State.Cut))
        );
    }

    /// <summary>Signs the releases that were lost before they had ever been signed, as can happen during an upgrade.</summary>
    private async Task SignRestoredReleasesAsync(
        LoadedStream<PublicationState> stream,
        CancellationToken cancellationToken
    )
    {
        var signer = await signers.CreateAsync(stream.Session, cancellationToken);
        if (signer.HasPublishedKey && signer.SignEarlierReleases().Value is { Keys.IsEmpty: false } signing)
        {
            stream.Append(new SigningChanged(signing));
            await stream.SaveAsync(cancellationToken);
        }
    }
}
