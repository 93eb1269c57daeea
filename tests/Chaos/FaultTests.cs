using System.Diagnostics;
using Mpi.Hosting;

namespace Mpi.ChaosTests;

/// <summary>
/// Uploads three quarters of files by SFTP while faults are injected, then checks that nothing was lost or duplicated.
/// </summary>
/// <remarks>The test suite injects one fault of each kind. <c>./mpi chaos</c> injects more.</remarks>
public sealed class FaultTests(ITestOutputHelper output)
{
    /// <summary>
    /// The most files that may be in progress. Without a limit, most faults would hit a platform that was already down.
    /// </summary>
    private const int MaxFilesInFlight = 8;

    private static readonly int Count = Settings.FromEnvironment.Count(
        "MPI_CHAOS_FAULTS",
        Enum.GetValues<FaultKind>().Length
    );
    private static readonly int Seed = Settings.FromEnvironment.Count("MPI_CHAOS_SEED", 1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<Fault> plan = Fault.Plan(Count, Seed);
    private int injected;
    private int injectedDuringWork;

    [Fact]
    public async Task Every_file_has_one_outcome_and_every_figure_matches_calc()
    {
        var folder = Directory.CreateTempSubdirectory("mpi-chaos-");
        Log($"Seed {Seed}. A run that fails leaves its logs in {folder.FullName}.");
        await using (var cluster = new Cluster(Path.Combine(folder.FullName, "data")))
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
        var (monitor, messageFaults) = (new ProgressMonitor(cluster), new MessageFaultInjector(cluster));
        using var managers = new ManagerSimulator(cluster);
        var (operators, injector) = (
            new OperatorSimulator(cluster, monitor),
            new FaultInjector(cluster, managers, messageFaults)
        );

        await cluster.StartAsync();
        await using var subscribers = await Subscribers.StartAsync(cluster);
        await messageFaults.StartRecordingAsync();
        var registered = new List<NewManager>();
        foreach (var manager in files.Select(file => file.Manager).Distinct())
            registered.Add(await managers.CreateRegistrationAsync(manager));
        await operators.OpenAsync(registered, subscribers.Webhook);
        await monitor.UntilDraftedAsync(registered.Count);
        Log($"{cluster.Replicas.Length} replicas are running.");

        // Each file and each approval is a step, and the faults are spread evenly over the steps.
        var (step, steps) = (0, files.Count + files.DistinctBy(file => file.Quarter).Count());
        foreach (var (index, file) in files.Index())
        {
            var (entries, next) = (registered.Count + index + 1, files.ElementAtOrDefault(index + 1));
            await monitor.UntilDraftedAsync(entries - MaxFilesInFlight);
            await managers.SendAsync(file);
            await InjectAsync(Task.CompletedTask);
            if (next?.Quarter == file.Quarter)
                continue;

            await monitor.UntilDraftedAsync(entries);
            await InjectAsync(operators.ApproveAsync(file.Quarter, entries));
            Log($"{file.Quarter} is published.");

            async Task InjectAsync(Task approval)
            {
                for (var due = Count * ++step / steps; injected < due; injected++)
                {
                    await Task.Delay(plan[injected].Delay);
                    Assert.Empty(cluster.StoppedReplicas);
                    var drafted = (await monitor.CountsAsync())[^1];
                    injectedDuringWork += drafted < entries || !approval.IsCompleted ? 1 : 0;
                    Log(
                        $"Fault {injected + 1}: {plan[injected].FaultKind}, with {entries - drafted} files on their way."
                    );
                    await injector.InjectAsync(plan[injected], next, file);
                }

                await approval;
            }
        }

        Log(
            $"{files.Count} files and {injected} faults, of which {injectedDuringWork} struck while a file or an approval was on its way."
        );
        Log(
            string.Join(
                ", ",
                plan.CountBy(fault => fault.FaultKind)
                    .OrderBy(kind => kind.Key)
                    .Select(kind => $"{kind.Key} {kind.Value}")
            )
        );
        Log(await messageFaults.FinishAsync());
        await operators.UntilIdleAsync();
        Log(await new InvariantChecker(cluster, monitor, subscribers, files, filesFolder).CheckAsync());
    }

    private void Log(string text) => output.WriteLine($"{clock.Elapsed.TotalSeconds, 4:0} s  {text}");
}
