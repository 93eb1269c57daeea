using Npgsql;
using RabbitMQ.Client;

namespace Mpi.Chaos;

/// <summary>Three quarters' files go in by SFTP while things break. <c>./mpi chaos</c> runs this with more faults.</summary>
public sealed class ChaosTests(ITestOutputHelper output)
{
    private const string Inbox = "subscriber";

    private static readonly int Faults = int.Parse(Environment.GetEnvironmentVariable("MPI_CHAOS_FAULTS") ?? "7");
    private static readonly int Seed = int.Parse(Environment.GetEnvironmentVariable("MPI_CHAOS_SEED") ?? "1");

    private readonly CancellationToken patience = new CancellationTokenSource(TimeSpan.FromSeconds(360 + (10 * Faults))).Token;

    [Fact]
    public async Task Every_file_has_one_outcome_and_every_figure_is_that_of_calc()
    {
        var folder = Directory.CreateTempSubdirectory("mpi-chaos-");
        output.WriteLine($"Seed {Seed}. A run that fails leaves its logs in {folder.FullName}.");
        var files = Invent(folder.CreateSubdirectory("files").FullName);
        await using (var cluster = new Cluster(Path.Combine(folder.FullName, "data")))
            await RunAsync(cluster, files);
        folder.Delete(recursive: true);
    }

    /// <summary>The demo's files, and as many more corrections as keep the platform busy throughout.</summary>
    private static List<(string Manager, Quarter Quarter, string Path)> Invent(string folder)
    {
        var (random, last) = (new Random(Seed), new Quarter(2025, 4));
        var invented = new InventedManagers(last, managers: 3, Seed).Files().Where(file => file.Name != "register.csv").ToList();
        foreach (var (index, (name, text)) in random.GetItems(
            invented.FindAll(file => !file.Text.Contains("CHF")).ToArray(), Faults / 2).Index())
        {
            var (lines, revised) = (text.Split('\n'), $"{0.02 * random.NextDouble():0.000000}");
            var cells = lines[random.Next(1, lines.Length - 1)].Split(',');
            invented.Add(($"{name[..(name.IndexOf('Q') + 2)]}-revision-{index:000}.csv",
                $"{lines[0]}\n{string.Join(',', [.. cells[..5], revised, .. cells[6..]])}\n"));
        }

        invented.ForEach(file => File.WriteAllText(Path.Combine(folder, file.Name), file.Text));
        return
        [
            .. from file in invented
               let parts = Path.GetFileNameWithoutExtension(file.Name).Split('-')
               orderby parts[2], Path.GetFileNameWithoutExtension(file.Name).ToUpperInvariant()
               select ($"{parts[0]} {parts[1]}", Quarter.Read(parts[2])!.Value, Path.Combine(folder, file.Name)),
        ];
    }

    private static async Task<(int Exit, string Output)> MpiAsync(params string[] arguments)
    {
        using StringWriter said = new(), remarks = new();
        var exit = await Tool.RunAsync(arguments, said, remarks, default);
        return (exit, exit == 0 || arguments[0] == "calc" ? said.ToString() : $"{said}{remarks}");
    }

    private async Task RunAsync(Cluster cluster, List<(string Manager, Quarter Quarter, string Path)> files)
    {
        await cluster.StartAsync(patience);
        using var desk = new Desk(cluster, patience);
        await desk.UntilIdleAsync();
        var keys = await desk.RegisterAsync(files.Select(file => file.Manager).Distinct());
        var havoc = new Havoc(cluster, new Random(Seed), keys.Values.First());
        await havoc.TapAsync();
        await OnBrokerAsync(cluster, async channel =>
        {
            await channel.QueueDeclareAsync(Inbox, durable: true, exclusive: false, autoDelete: false);
            await channel.QueueBindAsync(Inbox, Subscriber.Exchange, "");
        });

        // Each file is followed by its share of the faults, which so strike while it is on its way.
        foreach (var round in files.Index().GroupBy(file => file.Item.Quarter))
        {
            foreach (var (index, (manager, _, path)) in round)
            {
                await desk.SendAsync(keys[manager], manager, path);
                while (havoc.Done.Count < Faults * (index + 1) / files.Count)
                {
                    await Task.Delay(150 * (1 + (havoc.Done.Count % 7)), patience);
                    await havoc.StrikeAsync(patience);
                }
            }

            await desk.ApproveAsync(round.Key, entries: keys.Count + round.Last().Index + 1);
        }

        havoc.Crashed.AddRange(await cluster.ReviveAsync(patience));
        await desk.UntilIdleAsync();
        output.WriteLine($"{files.Count} files and {havoc.Done.Count} faults: {string.Join(", ", havoc.Done.CountBy(fault => fault))}.");
        Assert.Empty(havoc.Crashed);
        await CheckAsync(cluster, desk, [.. files.Select(file => file.Path)], keys.Count + files.Count);
    }

    private async Task CheckAsync(Cluster cluster, Desk desk, List<string> files, int entries)
    {
        var journal = await desk.AskAsync(portal => portal.JournalAsync());
        Assert.Equal(
            files.Select(path => Blobs.HashOf(File.ReadAllBytes(path))).Order(),
            journal.Select(record => record.Entry.Input).OfType<FileSent>().Select(file => file.Original).Order());
        Assert.Equal(files.Count, Directory.GetFiles(cluster.Servers.PathOf("drop/managers"), "*.txt", SearchOption.AllDirectories).Length);

        await using var database = NpgsqlDataSource.Create(cluster.Servers.Postgres.OwnerConnectionString);
        foreach (var stage in new[] { "validation", "returns", "composites", "risk", "publication" })
        {
            await using var outcomes = database.CreateCommand($"select count(*) from {stage}.mt_events where type <> 'release-approved'");
            Assert.Equal((stage, (long)entries), (stage, (long)(await outcomes.ExecuteScalarAsync(patience))!));
        }

        var calculated = (await MpiAsync("calc", Path.GetDirectoryName(files[0])!, "--format", "csv")).Output;
        Assert.Contains(",2025-12-31,", calculated);
        foreach (var portal in cluster.Portals)
            Assert.Equal(
                (0, calculated), await MpiAsync("export", "indices", "--format", "csv", "--url", $"{portal}", "--token", Cluster.Token));

        var received = new List<string>();
        await OnBrokerAsync(cluster, async channel =>
        {
            while (await channel.BasicGetAsync(Inbox, autoAck: true) is { } message)
                received.Add(Json.Read<IndexPublished>(message.Body.Span).Hash);
        });
        var releases = await desk.AskAsync(portal => portal.ReleasesAsync());
        Assert.Equal(releases.Select(release => release.Hash).Order(), received.Distinct().Order());

        var (exit, said) = await MpiAsync("replay", "--verify", "--url", $"{cluster.Portals[0]}", "--token", Cluster.Token);
        Assert.True(exit == 0, said);
        output.WriteLine($"{releases.Count} releases, delivered {received.Count} times, all verified.");
    }

    private static async Task OnBrokerAsync(Cluster cluster, Func<IChannel, Task> work)
    {
        await using var connection = await new ConnectionFactory { Uri = cluster.Servers.RabbitMq.Url }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await work(channel);
    }
}
