using MassTransit;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// Asks Publication to approve a draft. The request carries the latest journal entry number and the number of releases
/// that the portal holds, so that Publication can refuse if it is behind.
/// </summary>
internal sealed class Approvals(ReadModelQueries readModels, IBus bus)
{
    public async Task<Result<Release>> ApproveAsync(
        Caller by,
        NewApproval approval,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(AccessRole.Approver);
        var head = await bus.SendRequestAsync<ReadHead, JournalHead>(Role.Ingestion, new(), cancellationToken);
        var releases = await readModels.ReleasesAsync(cancellationToken);
        return await bus.SendRequestAsync<ApproveDraft, Release>(
            Role.Publication,
            new(approval.Draft, by.Name, head.Value!.Number, releases.Count, approval.AllowMissing),
            cancellationToken
        );
    }
}
