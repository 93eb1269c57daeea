using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;
using Npgsql;

namespace Mpi.Bench;

/// <summary>A fresh local installation, as <c>mpi up</c> makes it, with every firm registered.</summary>
internal sealed class BenchmarkInstallation(string folder, CancellationToken cancellationToken) : IAsyncDisposable
{
    private readonly Installation installation = new(folder);
    private long lastEntryNumber;

    public Uri Url => installation.PortalUrl;

    /// <summary>All the services share this process, so none of them can have used more.</summary>
    public long PeakBytes =>
        ProcessRun.PeakMemoryOf(
            ProcessIdentity.Parse(File.ReadAllText(installation.PathOf("platform/platform.pid")).Trim())!.Id
        );

    private PortalClient Portal => field ??= new PortalClient(Url, installation.Token, cancellationToken);

    public async Task StartAsync()
    {
        await ProcessRun.MpiAsync("up", "--detach", "--data", folder);
        await Portal.PostAsync<Recorded>("journal", new NewDecision(new FourEyesSet(false), null, "For the benchmark"));
        foreach (var code in Enumerable.Range(0, SyntheticUniverse.Firms).Select(SyntheticUniverse.CodeOf))
        {
            var manager = new NewManager(code, new ManagerRegistered(code, Grade.A), new Contact());
            lastEntryNumber = (await Portal.PostAsync<Recorded>("managers", manager)).Entries[^1].Number;
        }

        await DraftsAsync();
    }

    /// <summary>
    /// Moves complete files into the drop folder, and returns the seconds until the drafts include them all.
    /// </summary>
    public async Task<double> LoadAsync(params FileInfo[] files)
    {
        await WaitUntilIdleAsync();
        var drop = new DropFolder(installation.PathOf("drop"));
        var clock = Stopwatch.StartNew();
        foreach (var file in files)
        {
            var target = Path.Combine(drop.FolderOf(file.Name.Split('-')[0]), file.Name);
            File.Move(file.FullName + ChecksumFile.Extension, target + ChecksumFile.Extension);
            File.Move(file.FullName, target);
        }

        lastEntryNumber += files.Length;
        var pending = await DraftsAsync();
        var seconds = clock.Elapsed.TotalSeconds;
        var records = await Portal.JournalAsync(lastEntryNumber - files.Length);
        return
            !pending.Drafts.IsEmpty
            && records.TrueForAll(record => record.Verdicts is null or [{ Outcome: Outcome.Accepted }])
            ? seconds
            : throw new InvalidOperationException("A file was refused, or no draft came of the files.");
    }

    public async Task ApproveAsync()
    {
        var release = await Portal.PostAsync<Release>("approvals", new NewApproval((await DraftsAsync()).Drafts[0].Id));
        while (!(await Portal.ReleasesAsync()).Exists(known => known.Id == release.Id))
            await Task.Delay(50, cancellationToken);
    }

    public Task<ProcessRun> VerifyAsync() => ProcessRun.MpiAsync("replay", "--verify", "--data", folder);

    /// <summary>The whole database: originals, batches, events, read models and indexes.</summary>
    public async Task<long> StoredBytesAsync()
    {
        await using var database = NpgsqlDataSource.Create(installation.Postgres.OwnerConnectionString);
        await using var size = database.CreateCommand("select pg_database_size(current_database())");
        return (long)(await size.ExecuteScalarAsync(cancellationToken))!;
    }

    public async ValueTask DisposeAsync()
    {
        await installation.StopAsync();
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>
    /// Waits for receipts and other work that follows a draft, so that it is not counted in the time of the next load.
    /// </summary>
    private async Task WaitUntilIdleAsync()
    {
        while (
            (await Portal.StatusAsync()).Services.Exists(one =>
                one is not { Waiting: 0, Backlog: { Parked: 0, Unrelayed: 0 } }
            )
        )
            await Task.Delay(200, cancellationToken);

        await Task.Delay(500, cancellationToken);
    }

    private async Task<PendingDrafts> DraftsAsync()
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            if (await Portal.DraftsAsync() is var pending && pending.Cut >= lastEntryNumber)
                return pending;

            // Polls often enough to measure to within 2%, but not so often that it takes CPU from the platform.
            await Task.Delay(Math.Max(20, (int)clock.ElapsedMilliseconds / 50), cancellationToken);
        }
    }
}
