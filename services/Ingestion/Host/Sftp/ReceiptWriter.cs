using Marten;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Npgsql;

namespace Mpi.Ingestion.Host;

/// <summary>A receipt is stored in the same commit as its verdict, and so outlasts a drop that is full or read-only.</summary>
/// <param name="Cause">The number of the entry that led to it.</param>
internal sealed record PendingReceipt(string Id, long Cause, string Manager, string Name, string Text);

/// <summary>Leaves each receipt in its manager's folder. A crash before that is recorded only writes the same file again.</summary>
internal sealed class ReceiptWriter(
    IDocumentStore store,
    DropFolder drop,
    DropTiming timing,
    NpgsqlDataSource database,
    ILogger<ReceiptWriter> logger
) : LeaderElectedWorker(LockName, TimeSpan.FromMilliseconds(250), database, logger)
{
    public const string LockName = "mpi ReceiptWriter";

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var all = true;
        foreach (
            var owed in (await session.Query<PendingReceipt>().ToListAsync(cancellationToken)).GroupBy(receipt =>
                receipt.Manager
            )
        )
        {
            all &= await TryAsync(
                $"A receipt for {owed.Key}",
                async () =>
                {
                    foreach (var receipt in owed.OrderBy(receipt => receipt.Cause))
                    {
                        drop.LeaveReceipt(receipt.Manager, receipt.Name, receipt.Text);
                        session.Delete(receipt);
                        await session.SaveChangesAsync(cancellationToken);
                    }
                },
                cancellationToken
            );
        }

        if (!all)
            await Task.Delay(timing.Quiet, cancellationToken);
    }
}
