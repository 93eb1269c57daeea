using System.Diagnostics;
using Mpi.Hosting;

namespace Mpi.ChaosTests;

/// <summary>
/// Uploads three quarters of files by SFTP while faults are injected, then checks that nothing was lost or duplicated.
/// </summary>
/// <remarks>The test suite injects one fault of each kind. <c>./mpi chaos</c> injects more, starting with an upgrade.</remarks>
public sealed class FaultTests(ITestOutputHelper output)
{
    /// <summary>
    /// The most files that may be in progress. Without a limit, most faults would hit a platform that was already down.
    /// </summary>
    private const int MaxFilesInFlight = 8;

    private static readonly string? ReleasedTool = Settings.FromEnvironment.Optional("MPI_CHAOS_RELEASED");
    private static readonly int Upgrades = ReleasedTool is null ? 0 : 1;
    private static readonly int Count = Settings.FromEnvironment.Count(
        "MPI_CHAOS_FAULTS",
        Upgrades + Enum.GetValues<FaultKind>().Length
    );
    private static readonly int Seed = Settings.FromEnvironment.Count("MPI_CHAOS_SEED", 1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<Fault> plan = Fault.Plan(Count - Upgrades, Seed);
    private int injected;
    private int injectedDuringWork;

    [Fact]
    public async Task Every_file_has_one_outcome_and_every_figure_matches_calc()
    {
        var folder = Directory.CreateTempSubdirectory("mpi-chaos-");
        Log($"Seed {Seed}. A run that fails leaves its logs in {folder.FullName}.");
        await using (var cluster = new Cluster(Path.Combine(folder.FullName, "data"), ReleasedTool))
        {
            // The servers and replicas run in their own process sessions, so an interrupted run has to stop them.
            using var interruption = new InterruptHandler(cluster);
            await RunAsync(cluster, folder.CreateSubdirectory("files").FullName);
        }

        folder.Delete(recursive: true);
    }

    private async Task RunAsync(Cluster cluster, string filesFolder)
    {
        var files = SubmissionFile.Generate(filesFolder, corrections: Count / 2, Seed);
        var monitor = new ProgressMonitor(cluster);
        using var managers = new ManagerSimulator(cluster);
        var operators = new OperatorSimulator(cluster, monitor);
        var injector = new FaultInjector(cluster, monitor, managers, operators, Seed);

        await cluster.StartAsync();
        await operators.UntilIdleAsync();
        await using var subscribers = await Subscribers.StartAsync(cluster);
        await injector.StartAsync();
        var registered = new List<NewManager>();
        foreach (var manager in files.Select(file => file.Manager).Distinct())
            registered.Add(await managers.CreateRegistrationAsync(manager));
        await operators.OpenAsync(registered, subscribers.Webhook);
        await monitor.UntilAsync("the managers are registered", async () =>
            (await monitor.CountsAsync())[^1] == registered.Count
        );
        Log($"{cluster.Replicas.Length} replicas are running.");

        if (ReleasedTool is not null)
        {
            await new UpgradeFault(cluster, monitor, managers, operators, subscribers).InjectAsync(files);
            Log($"Fault 1: Upgrade, with 2 files on their way. {cluster.Replicas.Length} replicas are running.");
        }

        await SendUnderFaultsAsync(files[managers.Sent.Count..], monitor, managers, operators, injector);
        Log(
            $"{files.Count} files and {Upgrades + injected} faults, of which {Upgrades + injectedDuringWork} struck while a file or an approval was on its way."
        );
        var kinds = plan.CountBy(fault => fault.FaultKind).OrderBy(kind => kind.Key);
        Log(string.Join(", ", kinds.Select(kind => $"{kind.Key} {kind.Value}")));
        foreach (var summary in await injector.FinishAsync())
            Log(summary);

        await operators.UntilIdleAsync();
        Log(await new InvariantChecker(cluster, monitor, subscribers, files, filesFolder).CheckAsync());
    }

    /// <summary>Each file and each approval is a step, and the faults are spread evenly over the steps.</summary>
    private async Task SendUnderFaultsAsync(
        List<SubmissionFile> files,
        ProgressMonitor monitor,
        ManagerSimulator managers,
        OperatorSimulator operators,
        FaultInjector injector
    )
    {
        var (step, steps) = (0, files.Count + files.DistinctBy(file => file.Quarter).Count());
        foreach (var (index, file) in files.Index())
        {
            var (sent, next) = (managers.Sent.Count + 1, files.ElementAtOrDefault(index + 1));
            await monitor.UntilDraftedAsync(sent - MaxFilesInFlight);
            await managers.SendAsync(file);
            await InjectAsync(Task.CompletedTask);
            if (next?.Quarter == file.Quarter)
                continue;

            await monitor.UntilDraftedAsync(sent);
            await InjectAsync(operators.ApproveAsync($"{file.Quarter}"));
            Log($"{file.Quarter} is published.");

            async Task InjectAsync(Task approval)
            {
                for (var due = plan.Count * ++step / steps; injected < due; injected++)
                {
                    var fault = plan[injected];
                    await Task.Delay(fault.Delay);
                    var onTheirWay = sent - await monitor.DraftedFilesAsync();
                    injectedDuringWork += onTheirWay > 0 || !approval.IsCompleted ? 1 : 0;
                    Log($"Fault {Upgrades + injected + 1}: {fault.FaultKind}, with {onTheirWay} files on their way.");
                    monitor.AssertNoReplicaHasCrashed();
                    await injector.InjectAsync(fault, next, file);
                }

                await approval;
            }
        }
    }

    private void Log(string text) => output.WriteLine($"{clock.Elapsed.TotalSeconds, 4:0} s  {text}");
}
