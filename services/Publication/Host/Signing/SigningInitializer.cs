using Marten;
using MassTransit;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Mpi.Publication.Domain;

namespace Mpi.Publication.Host;

/// <summary>
/// Prepares signing when the service starts: restores lost keys and signatures, publishes the first key, and signs
/// earlier releases. It keeps trying, and reports why, until it has succeeded once.
/// </summary>
internal sealed partial class SigningInitializer(
    IDocumentStore store,
    StreamRepository<PublicationState> streams,
    ReleaseSignerFactory signers,
    IBus bus,
    ILogger<SigningInitializer> logger
) : PollingWorker(TimeSpan.FromSeconds(1), logger)
{
    private const string Unsigned = $"Releases are published unsigned, because {ReleaseSigner.Setting} is not set.";

    private static readonly TimeSpan PortalTimeout = TimeSpan.FromSeconds(5);

    private bool isFinished;

    protected override async Task PollAsync(CancellationToken cancellationToken)
    {
        if (isFinished || !await TryRestoreAsync(cancellationToken))
            return;

        await using var stream = await streams.OpenAsync(PublicationService.Stream, cancellationToken);
        var signer = await signers.CreateAsync(stream.Session, cancellationToken);
        var decision = signer.SignEarlierReleases();
        Warnings = decision.Refusal is { } problem ? [problem] : [];
        if (decision.Value is { Keys.IsEmpty: false } signing)
        {
            stream.Append(new SigningChanged(signing));
            if (!await TrySaveAsync(stream, cancellationToken))
                return;
        }

        if (!signer.IsEnabled)
        {
            Notice = Unsigned;
            LogUnsigned(Logger);
        }

        isFinished = Warnings.IsEmpty;
    }

    /// <returns>False if another replica appended first, as is likely when replicas start together.</returns>
    private static async Task<bool> TrySaveAsync(
        LoadedStream<PublicationState> stream,
        CancellationToken cancellationToken
    )
    {
        try
        {
            await stream.SaveAsync(cancellationToken);
            return true;
        }
        catch (Exception e) when (TransientFailures.IsTransient(e))
        {
            return false;
        }
    }

    /// <summary>
    /// A service with no keys may have lost its schema, so it takes the portal's copy before it publishes a first key.
    /// </summary>
    /// <returns>False if the portal has not answered, or its copy has not been stored.</returns>
    private async Task<bool> TryRestoreAsync(CancellationToken cancellationToken)
    {
        await using (var session = store.QuerySession())
        {
            if ((await signers.CreateAsync(session, cancellationToken)).HasPublishedKey)
                return true;
        }

        var copy = await bus.TryRequestAsync<ReadSigningRecord, SigningRecord>(
            Role.Portal,
            new(),
            PortalTimeout,
            cancellationToken
        );
        if (copy is not { Keys.IsEmpty: false })
            return copy is not null;

        // Records are merged when they are read, so it does no harm if another replica has stored the copy too.
        await using var stream = await streams.OpenAsync(PublicationService.Stream, cancellationToken);
        stream.Append(new SigningChanged(copy));
        return await TrySaveAsync(stream, cancellationToken);
    }

    [LoggerMessage(LogLevel.Warning, Unsigned)]
    private static partial void LogUnsigned(ILogger logger);
}
