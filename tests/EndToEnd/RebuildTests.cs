using System.Text;
using Mpi.Hosting;
using RabbitMQ.Client;

namespace Mpi.EndToEndTests;

/// <summary>Tests recovery from lost schemas, stopped services, and repeated or reordered messages.</summary>
public sealed class RebuildTests(SharedServers servers)
{
    [Theory]
    [InlineData("validation, returns, composites, risk")]
    [InlineData("publication")]
    [InlineData("portal")]
    public async Task A_rebuild_after_losing_schemas_gives_identical_exports_and_tells_subscribers_nothing(string lost)
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await platform.RotateKeyAsync();
        await platform.SubmitAsync("Acme", SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 3), 0.027m)));
        await platform.ApproveAsync();
        await platform.MpiAsync("mandate", "exclude", "Birch", "Core", "GBP", "2022Q1", "--reason", "Still in draft");
        var before = await ExportsAsync(platform);
        await TestTimeout.UntilAsync(async () =>
            (await platform.JsonAsync("status"))["services"]!.AsArray().All(service => (int)service!["unrelayed"]! == 0)
        );
        await using var subscriber = await Subscriber.ConnectAsync(servers.Amqp, TestTimeout.Token);

        await Sql.ExecuteAsync(platform.OwnerConnectionString, $"drop schema {lost} cascade");
        if (lost != "portal")
            Assert.Equal(before[0], await platform.MpiAsync("export", "indices", "--format", "csv"));
        await Roles.MigrateAsync(platform.Settings, TestTimeout.Token);
        await platform.MpiAsync("replay", "--rebuild");

        Assert.Equal(before, await ExportsAsync(platform));
        await platform.MpiAsync("replay", "--verify");
        (await platform.TryRunAsync("approve", await platform.DraftAsync())).AssertRefused("someone else must approve");
        Assert.Equal("2024Q4-v3", await platform.ApproveAsync());
        Assert.Equal(
            "2024Q4-v3",
            (string?)JsonNode.Parse(await subscriber.Bodies.ReadAsync(TestTimeout.Token))!["releaseId"]
        );
    }

    [Fact]
    public async Task Services_that_have_stopped_hold_no_connection_to_the_database()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.MpiAsync("manager", "add", "Acme");
        Assert.NotEmpty(await ConnectedAsync());

        await platform.StopAsync(Enum.GetValues<Role>());

        await TestTimeout.UntilAsync(async () => await ConnectedAsync() is []);

        Task<List<string>> ConnectedAsync() =>
            Sql.ColumnAsync(
                platform.OwnerConnectionString,
                "select pid from pg_stat_activity where datname = current_database() and application_name like 'mpi-%'"
            );
    }

    [Fact]
    public async Task Repeated_and_reordered_messages_give_each_entry_one_outcome()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.TakeOnAsync();
        await platform.StopAsync(Role.Validation);
        using var portal = new PortalClient(new Uri(platform.Url), TestPlatform.AnnToken, TestTimeout.Token);
        foreach (var value in new[] { 0.030m, 0.024m, 0.027m })
            await portal.PostAsync<Recorded>(
                "submissions?manager=Acme&name=fix.csv",
                SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 3), value))
            );

        await using var connection = await new ConnectionFactory { Uri = servers.Amqp }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        var (queue, taken) = (Topology.QueueOf(Role.Validation), new List<(BasicProperties Properties, byte[] Body)>());
        await TestTimeout.UntilAsync(async () =>
        {
            if (await channel.BasicGetAsync(queue, autoAck: true) is { } message)
                taken.Add((new BasicProperties(message.BasicProperties), message.Body.ToArray()));
            return taken.Count(message =>
                    Encoding.UTF8.GetString(message.Body).Contains("fix.csv", StringComparison.Ordinal)
                ) == 3;
        });
        Assert.All(taken, message => Assert.True(message.Properties.Persistent));
        foreach (var (properties, body) in taken.Concat(taken).Reverse())
            await channel.BasicPublishAsync(queue, "", mandatory: true, properties, body);

        await platform.StartAsync();
        await TestTimeout.UntilAsync(async () =>
            await portal.StatusAsync() is { Cut: 9 } status
            && status.Services.TrueForAll(service => service is { Waiting: 0, Backlog.Parked: 0 })
        );
        await platform.ApproveAsync();

        Assert.Equal(0.024, (await platform.ReturnsAsync())["2024-03"]);
        foreach (var stage in new[] { "validation", "returns", "composites", "risk" })
            Assert.Equal(
                ["9"],
                await Sql.ColumnAsync(platform.OwnerConnectionString, $"select count(*) from {stage}.mt_events")
            );
    }

    private static async Task<string[]> ExportsAsync(TestPlatform platform) =>
        [
            await platform.MpiAsync("export", "indices", "--format", "csv"),
            await platform.MpiAsync("export", "release", "--release", "2024Q4-v1", "--format", "json"),
            await platform.MpiAsync("export", "release", "--format", "json"),
            await platform.MpiAsync("audit", "keys", "--format", "csv"),
            await platform.MpiAsync("export", "mandates", "--format", "csv"),
            await platform.MpiAsync("releases", "--format", "csv"),
            await platform.MpiAsync("drafts", "--format", "csv"),
            await platform.MpiAsync("history", "--format", "csv"),
        ];
}
