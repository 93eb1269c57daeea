using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;
using Npgsql;

namespace Mpi.Bench;

/// <summary>A fresh local installation, as <c>mpi up</c> makes it, with every firm registered.</summary>
internal sealed class Platform(string folder, CancellationToken cancellationToken) : IAsyncDisposable
{
    private readonly Installation installation = new(folder);
    private long head;

    public Uri Url => installation.PortalUrl;

    /// <summary>All the services share this process, so none of them can have used more.</summary>
    public long PeakBytes =>
        Timed.PeakOf(ProcessIdentity.Parse(File.ReadAllText(installation.PathOf("platform/platform.pid")).Trim())!.Id);

    private PortalClient Portal => field ??= new PortalClient(Url, installation.Token, cancellationToken);

    public async Task StartAsync()
    {
        await Timed.MpiAsync("up", "--detach", "--data", folder);
        await Portal.PostAsync<Recorded>("journal", new NewDecision(new FourEyesSet(false), null, "For the benchmark"));
        foreach (var code in Enumerable.Range(0, Universe.Firms).Select(Universe.CodeOf))
        {
            var manager = new NewManager(code, new ManagerRegistered(code, Grade.A), new Contact());
            head = (await Portal.PostAsync<Recorded>("managers", manager)).Entries[^1].Number;
        }

        await DraftsAsync();
    }

    /// <summary>Moves complete files into the drop, and gives the seconds until the drafts take them all in.</summary>
    public async Task<double> LoadAsync(params FileInfo[] files)
    {
        await RestAsync();
        var drop = new DropFolder(installation.PathOf("drop"));
        var clock = Stopwatch.StartNew();
        foreach (var file in files)
        {
            var target = Path.Combine(drop.FolderOf(file.Name.Split('-')[0]), file.Name);
            File.Move(file.FullName + ChecksumFile.Extension, target + ChecksumFile.Extension);
            File.Move(file.FullName, target);
        }

        head += files.Length;
        var board = await DraftsAsync();
        var seconds = clock.Elapsed.TotalSeconds;
        var records = await Portal.JournalAsync(head - files.Length);
        return
            !board.Drafts.IsEmpty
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

    public Task<Timed> VerifyAsync() => Timed.MpiAsync("replay", "--verify", "--data", folder);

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

    /// <summary>Lets receipts and other work that follows a draft end, so that it is not charged to the next load.</summary>
    private async Task RestAsync()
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
            if (await Portal.DraftsAsync() is var board && board.Cut >= head)
                return board;

            // Often enough to time to 2%, and seldom enough to leave the cores to the platform.
            await Task.Delay(Math.Max(20, (int)clock.ElapsedMilliseconds / 50), cancellationToken);
        }
    }
}
