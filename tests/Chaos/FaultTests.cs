using System.Diagnostics;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.ChaosTests;

/// <summary>Three quarters' files go in by SFTP while things break.</summary>
/// <remarks>The suite has one fault of each kind, and <c>./mpi chaos</c> more.</remarks>
public sealed class FaultTests(ITestOutputHelper output)
{
    /// <summary>How many files may be on their way. Without a limit, most faults would strike a platform that was already down.</summary>
    private const int Window = 8;

    private static readonly int Count = Settings.FromEnvironment.Count(
        "MPI_CHAOS_FAULTS",
        Enum.GetValues<Harm>().Length
    );
    private static readonly int Seed = Settings.FromEnvironment.Count("MPI_CHAOS_SEED", 1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<Fault> plan = Fault.Plan(Count, Seed);
    private int struck;
    private int struckWork;

    [Fact]
    public async Task Every_file_has_one_outcome_and_every_figure_is_that_of_calc()
    {
        var folder = Directory.CreateTempSubdirectory("mpi-chaos-");
        Say($"Seed {Seed}. A run that fails leaves its logs in {folder.FullName}.");
        await using (var cluster = new Cluster(Path.Combine(folder.FullName, "data")))
        {
            // Its servers and replicas have sessions of their own, and would outlive an interrupted run.
            using var interruption = new Interruption(cluster);
            await RunAsync(cluster, folder.CreateSubdirectory("files").FullName);
        }

        folder.Delete(recursive: true);
    }

    private async Task RunAsync(Cluster cluster, string filesFolder)
    {
        var files = LoadFile.Invent(filesFolder, corrections: Count / 2, Seed);
        var (watch, meddler) = (new Watch(cluster), new Meddler(cluster));
        using var managers = new Managers(cluster);
        var (desk, havoc) = (new Desk(cluster, watch), new Havoc(cluster, managers, meddler));

        await cluster.StartAsync();
        await using var subscribers = await Subscribers.StartAsync(cluster);
        await meddler.TapAsync();
        var registered = new List<NewManager>();
        foreach (var manager in files.Select(file => file.Manager).Distinct())
            registered.Add(await managers.IntroduceAsync(manager));
        await desk.OpenAsync(registered, subscribers.Webhook);
        await watch.UntilDraftedAsync(registered.Count);
        Say($"{cluster.Replicas.Length} replicas are running.");

        // Each file and each approval is a step, and has its share of the faults.
        var (step, steps) = (0, files.Count + files.DistinctBy(file => file.Quarter).Count());
        foreach (var (index, file) in files.Index())
        {
            var (entries, next) = (registered.Count + index + 1, files.ElementAtOrDefault(index + 1));
            await watch.UntilDraftedAsync(entries - Window);
            await managers.SendAsync(file);
            await StrikeAsync(Task.CompletedTask);
            if (next?.Quarter == file.Quarter)
                continue;

            await watch.UntilDraftedAsync(entries);
            await StrikeAsync(desk.ApproveAsync(file.Quarter, entries));
            Say($"{file.Quarter} is published.");

            async Task StrikeAsync(Task approval)
            {
                for (var due = Count * ++step / steps; struck < due; struck++)
                {
                    await Task.Delay(plan[struck].Delay);
                    Assert.Empty(cluster.Dead);
                    var drafted = (await watch.CountsAsync())[^1];
                    struckWork += drafted < entries || !approval.IsCompleted ? 1 : 0;
                    Say($"Fault {struck + 1}: {plan[struck].Harm}, with {entries - drafted} files on their way.");
                    await havoc.StrikeAsync(plan[struck], next, file);
                }

                await approval;
            }
        }

        Say(
            $"{files.Count} files and {struck} faults, of which {struckWork} struck while a file or an approval was on its way."
        );
        Say(
            string.Join(
                ", ",
                plan.CountBy(fault => fault.Harm).OrderBy(kind => kind.Key).Select(kind => $"{kind.Key} {kind.Value}")
            )
        );
        Say(await meddler.ConcludeAsync());
        await desk.UntilIdleAsync();
        Say(await new Checker(cluster, watch, subscribers, files, filesFolder).CheckAsync());
    }

    private void Say(string text) => output.WriteLine($"{clock.Elapsed.TotalSeconds, 4:0} s  {text}");
}
