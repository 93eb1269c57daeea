using MassTransit;
using Mpi.Hosting;

namespace Mpi.Portal;

internal sealed class Approvals(ReadModelQueries records, IBus bus)
{
    public async Task<Result<Release>> ApproveAsync(
        Caller by,
        NewApproval approval,
        CancellationToken cancellationToken
    )
    {
        by.MustBe(AccessRole.Approver);
        var head = await bus.AskAsync<ReadHead, JournalHead>(Role.Ingestion, new(), cancellationToken);
        var releases = await records.ReleasesAsync(cancellationToken);
        return await bus.AskAsync<ApproveDraft, Release>(
            Role.Publication,
            new(approval.Draft, by.Name, head.Value!.Number, releases.Count, approval.AllowMissing),
            cancellationToken
        );
    }
}
