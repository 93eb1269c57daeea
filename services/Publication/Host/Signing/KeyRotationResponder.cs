using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;

namespace Mpi.Publication.Host;

/// <summary>Handles a request to rotate the signing key, and replies with the new public key.</summary>
internal sealed class KeyRotationResponder(StreamRepository<PublicationState> streams, ReleaseSignerFactory signers)
    : IConsumer<RotateSigningKey>
{
    public async Task Consume(ConsumeContext<RotateSigningKey> context)
    {
        await using var stream = await streams.OpenAsync(PublicationService.Stream, context.CancellationToken);
        var signer = await signers.CreateAsync(stream.Session, context.CancellationToken);
        var decision = signer.Rotate(context.Message);
        if (decision.Value is not { } signing)
        {
            await context.RespondWithResultAsync<SigningKey>(decision.ToRefusal());
            return;
        }

        stream.Append(new SigningChanged(signing));
        await stream.SaveAsync(context.CancellationToken);
        await context.RespondWithResultAsync<SigningKey>(signing.Keys[^1]);
    }
}
