using Mpi.Hosting;
using Mpi.Storage;
using Npgsql;

namespace Mpi.ChaosTests;

/// <summary>Damages the stored original of a file. An operator then repairs it, as docs/runbook.md describes.</summary>
/// <param name="seed">Selects the first variant. The others follow in turn.</param>
internal sealed class DamagedBlobFault(
    Cluster cluster,
    ProgressMonitor monitor,
    ManagerSimulator managers,
    OperatorSimulator operators,
    int seed
)
{
    private readonly HashSet<SubmissionFile> damaged = [];
    private Task repair = Task.CompletedTask;
    private int stuckFiles;
    private int stuckRecalculations;

    private enum Variant
    {
        Drafted,
        DraftedAndRecalculated,
        OnItsWay,
    }

    public string Summary =>
        $"{damaged.Count} stored files were damaged. {stuckFiles} got stuck on their way, "
        + $"and {stuckRecalculations} recalculations got stuck and were abandoned.";

    public void Inject(Random random)
    {
        var variants = Enum.GetValues<Variant>();
        var variant = variants[(seed % variants.Length + damaged.Count) % variants.Length];
        var intact = managers.Sent.Except(damaged).ToList();
        if (intact.Count == 0)
            return;

        var file = variant == Variant.OnItsWay ? intact[^1] : intact[random.Next(intact.Count)];
        damaged.Add(file);
        repair = monitor.Watch(DamageAndRepairAsync(file, variant, earlierRepair: repair));
    }

    private static Task<List<FailedMessage>> FailuresAsync(PortalClient portal) =>
        portal.GetAsync<List<FailedMessage>>("failures");

    private async Task DamageAndRepairAsync(SubmissionFile file, Variant variant, Task earlierRepair)
    {
        var filesSent = managers.Sent.Count;

        // One file at a time, so that the cause of each failure is known.
        await earlierRepair;
        if (variant != Variant.OnItsWay)
            await monitor.UntilDraftedAsync(filesSent);

        await monitor.UntilAsync($"{file.Name} is stored", () => TryFlipByteAsync(file), TimeSpan.FromMilliseconds(20));
        await UntilDamageIsDetectedAsync(file);
        if (variant == Variant.DraftedAndRecalculated)
            await RecalculateAndAbandonAsync(file);
        if (variant == Variant.OnItsWay)
            await UntilStuckOrDraftedAsync(file, filesSent);

        await RepairAsync(file);
    }

    private async Task<bool> TryFlipByteAsync(SubmissionFile file)
    {
        const string Flipped = "set_byte(zstd, length(zstd) / 2, get_byte(zstd, length(zstd) / 2) # 255)";
        if (await cluster.CountAsync($"blobs.pieces where hash = '{file.Hash}'") is not [> 0])
            return false;

        try
        {
            // A second flip, after an answer was lost, would undo the first. So the change also leaves a mark.
            await cluster.ExecuteAsync(
                $"""
                create table if not exists public.damaged (hash text primary key);
                with flipped as (
                    update blobs.pieces set zstd = {Flipped}
                    where hash = '{file.Hash}' and hash not in (select hash from public.damaged) returning hash)
                insert into public.damaged select hash from flipped
                """
            );
            return true;
        }
        catch (NpgsqlException e) when (TransientFailures.IsTransient(e))
        {
            return false;
        }
    }

    /// <summary>The portal must refuse to serve the file, unless Ingestion has happened to store it again.</summary>
    private Task UntilDamageIsDetectedAsync(SubmissionFile file) =>
        operators.UntilAsync($"the damage to {file.Name} is detected", async portal =>
        {
            try
            {
                Assert.Equal(file.Content, await portal.DownloadAsync($"blobs/{file.Hash}"));
                return await cluster.CountAsync($"blobs.repairs where hash = '{file.Hash}'") is [> 0];
            }
            catch (DamagedBlobException)
            {
                return true;
            }
        });

    /// <summary>Validation may have read the file before it was damaged.</summary>
    private Task UntilStuckOrDraftedAsync(SubmissionFile file, int filesSent) =>
        operators.UntilAsync($"{file.Name} is stuck or drafted", async portal =>
        {
            var isStuck = (await FailuresAsync(portal)).Exists(failure => failure.DamagedContent == file.Hash);
            stuckFiles += isStuck ? 1 : 0;
            return isStuck || await monitor.DraftedFilesAsync() >= filesSent;
        });

    /// <remarks>
    /// A request whose answer is lost is sent again, so there may be several recalculations. One does not get stuck if
    /// Validation still has the file in memory.
    /// </remarks>
    private async Task RecalculateAndAbandonAsync(SubmissionFile file)
    {
        var reason = $"To read {file.Name} again";
        await operators.UntilAsync($"{file.Manager} is recalculated", async portal =>
        {
            await portal.PostAsync<Recorded>(
                "journal",
                new NewDecision(new RecalculationRequested(), file.Manager, reason)
            );
            return true;
        });

        var stuck = new HashSet<long>();
        await operators.UntilAsync($"the drafts are past the recalculation of {file.Manager}", async portal =>
        {
            var journal = (await portal.JournalAsync()).ConvertAll(record => record.Entry);
            var recalculations = journal.FindAll(entry => entry.Reason == reason).ConvertAll(entry => entry.Number);
            foreach (var failure in await FailuresAsync(portal))
            {
                if (failure.Entry is not { } entry || !recalculations.Contains(entry))
                    continue;

                Assert.Equal(file.Hash, failure.DamagedContent);
                stuck.Add(entry);
                await portal.PostAsync<Recorded>(
                    "journal",
                    new NewDecision(new EntryAbandoned(entry), Reason: "Its file is damaged")
                );
            }

            return recalculations is [.., var last] && (await monitor.CountsAsync())[^1] >= last;
        });
        stuckRecalculations += stuck.Count;
    }

    /// <summary>Sends the same bytes as a document, which adds no submission, and retries whatever is stuck.</summary>
    private async Task RepairAsync(SubmissionFile file)
    {
        await operators.UntilAsync($"{file.Name} is repaired", async portal =>
        {
            await portal.PostAsync<Document>(PortalClient.Route("documents", ("name", file.Name)), file.Content);
            Assert.Equal(file.Content, await portal.DownloadAsync($"blobs/{file.Hash}"));
            return true;
        });
        await operators.UntilAsync($"nothing is stuck on {file.Name}", async portal =>
        {
            var stuck = (await FailuresAsync(portal)).FindAll(failure => failure.DamagedContent == file.Hash);
            foreach (var failure in stuck)
                await portal.PostAsync<Done>($"failures/{failure.Id}/retry");
            return stuck.Count == 0;
        });
    }
}
