using System.Diagnostics.Metrics;
using Marten;
using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Publication.Host;

/// <summary>Handles a request to approve a draft, and replies with the release or the reason for refusal.</summary>
internal sealed class ApprovalResponder(
    StreamRepository<PublicationState> streams,
    ReleaseSignerFactory signers,
    BlobStore blobs,
    TimeProvider clock
) : IConsumer<ApproveDraft>
{
    private static readonly Counter<long> Releases = Telemetry.Meter.CreateCounter<long>(
        "mpi.releases",
        description: "Releases approved"
    );

    public async Task Consume(ConsumeContext<ApproveDraft> context)
    {
        await using var stream = await streams.OpenAsync(PublicationService.Stream, context.CancellationToken);
        var decision = Approval.Decide(stream.State, context.Message, clock.GetUtcNow(), blobs);
        if (decision.Value is { } unsigned)
            decision = await SignAsync(unsigned, stream.Session, context.CancellationToken);

        if (decision.Value is not { } approval)
        {
            await context.RespondWithResultAsync<Release>(decision.ToRefusal());
            return;
        }

        stream.Append(approval);
        await stream.SaveAsync(context.CancellationToken);
        Releases.Add(1);
        await context.RespondWithResultAsync<Release>(approval.Release);
    }

    /// <summary>The signature is stored with the approval, so that no reader ever sees the release without it.</summary>
    private async Task<Result<ReleaseApproved>> SignAsync(
        ReleaseApproved approval,
        IQuerySession session,
        CancellationToken cancellationToken
    )
    {
        var signer = await signers.CreateAsync(session, cancellationToken);
        if (!signer.IsEnabled)
            return approval;

        var signing = signer.SignAtApproval(approval.Release);
        return signing.Value is { } record ? approval with { Signing = record } : signing.ToRefusal();
    }
}
