using Marten;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Npgsql;

namespace Mpi.Ingestion.Host;

/// <summary>
/// A receipt waiting to be written to the drop. It is stored in the same commit as its validation result, so it is not
/// lost if the drop is full or read-only.
/// </summary>
/// <param name="Cause">The number of the journal entry that caused the receipt.</param>
internal sealed record PendingReceipt(string Id, long Cause, string Manager, string Name, string Text);

/// <summary>
/// Writes each pending receipt to its manager's SFTP folder. If a crash comes before the pending receipt is deleted,
/// the same file is simply written again.
/// </summary>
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
        var pending = await session.Query<PendingReceipt>().ToListAsync(cancellationToken);
        var allSucceeded = true;
        foreach (var managerReceipts in pending.GroupBy(receipt => receipt.Manager))
        {
            allSucceeded &= await TryAsync(
                $"A receipt for {managerReceipts.Key}",
                async () =>
                {
                    foreach (var receipt in managerReceipts.OrderBy(receipt => receipt.Cause))
                    {
                        drop.WriteReceipt(receipt.Manager, receipt.Name, receipt.Text);
                        session.Delete(receipt);
                        await session.SaveChangesAsync(cancellationToken);
                    }
                },
                cancellationToken
            );
        }

        if (!allSucceeded)
            await Task.Delay(timing.Quiet, cancellationToken);
    }
}
