using Mpi.Hosting;
using Npgsql;

namespace Mpi.ChaosTests;

/// <summary>Leaves PostgreSQL without disk space for a few seconds.</summary>
/// <remarks>Where the run may not mount a disk, triggers raise the error that a full disk would.</remarks>
internal sealed class FullDiskFault(Cluster cluster)
{
    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(3);

    private static readonly string[] TablesWithTriggers =
    [
        "blobs.pieces",
        "ingestion.mt_events",
        .. ProgressMonitor.Stages.Select(stage => $"{Topology.NameOf(stage)}.mt_events"),
        .. ProgressMonitor.Stages.Select(stage => $"{Topology.NameOf(stage)}.mt_doc_parked"),
    ];

    public string Method =>
        cluster.Disk.IsMounted
            ? "A full disk is a tmpfs that is filled with ballast."
            : "The run may not mount a disk, so a full disk is imitated by triggers that raise SQLSTATE 53100.";

    public async Task InjectAsync()
    {
        await (cluster.Disk.IsMounted ? cluster.Disk.FillAsync() : AddTriggersAsync());
        await Task.Delay(Duration);
        await AssertWritesFailAsync();
        await (cluster.Disk.IsMounted ? cluster.Disk.FreeAsync() : RemoveTriggersAsync());

        // PostgreSQL stops if it can write neither its write-ahead log nor the checkpoint that ends its recovery.
        await cluster.Servers.Postgres.StartAsync(TestTimeout.Token);
    }

    /// <summary>The error must be one that the services wait out, whether PostgreSQL refuses the write or the connection.</summary>
    private async Task AssertWritesFailAsync()
    {
        const string LargeWrite = """
            begin;
            insert into blobs.pieces select 'probe', piece, 0, '' from generate_series(1, 1000000) piece;
            rollback
            """;
        var failure = await Assert.ThrowsAnyAsync<NpgsqlException>(() => cluster.ExecuteAsync(LargeWrite));
        Assert.True(TransientFailures.IsTransient(failure), failure.Message);
    }

    /// <remarks>One table at a time, because locking several could deadlock with a service.</remarks>
    private async Task AddTriggersAsync()
    {
        await cluster.ExecuteAsync(
            """
            create or replace function public.disk_full() returns trigger language plpgsql
            as $$ begin raise 'No space left on device' using errcode = '53100'; end $$
            """
        );
        foreach (var table in TablesWithTriggers)
            await cluster.ExecuteAsync(
                $"create trigger disk_full before insert or update on {table} execute function public.disk_full()"
            );
    }

    private async Task RemoveTriggersAsync()
    {
        foreach (var table in TablesWithTriggers)
            await cluster.ExecuteAsync($"drop trigger disk_full on {table}");
    }
}
