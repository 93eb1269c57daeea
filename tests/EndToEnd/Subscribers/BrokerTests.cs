using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using CliWrap;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Mpi.EndToEndTests;

/// <summary>Tests the subscribers' broker login, the sample subscribers and the message contract.</summary>
[Trait("Servers", "Compose")]
public sealed class BrokerTests(SharedServers servers)
{
    private const string ReleasesExchange = "mpi.index-published";
    private const string OwnQueue = "subscriber.test";

    private static readonly string Configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;

    [Fact]
    public async Task The_subscribers_login_can_reach_nothing_of_the_services_and_cannot_publish()
    {
        await servers.ResetAsync();
        await using var connection = await new ConnectionFactory
        {
            Uri = servers.SubscriberAmqp,
        }.CreateConnectionAsync();
        await using var own = await connection.CreateChannelAsync();
        await own.QueueDeclareAsync(OwnQueue, durable: false, exclusive: true);
        await own.QueueBindAsync(OwnQueue, ReleasesExchange, "");

        string[] queues =
        [
            .. Enum.GetValues<Role>()
                .SelectMany(role =>
                    new[] { Topology.QueueOf(role), Topology.ErrorQueueOf(role), Topology.RequestQueueOf(role) }
                ),
        ];
        foreach (var queue in queues)
        {
            await AssertAccessRefusedAsync(channel => channel.BasicGetAsync(queue, autoAck: false));
            await AssertAccessRefusedAsync(channel => channel.QueuePurgeAsync(queue));
            await AssertAccessRefusedAsync(channel => channel.QueueDeleteAsync(queue));
            await AssertAccessRefusedAsync(channel => channel.QueueBindAsync(queue, ReleasesExchange, ""));
        }

        // Each queue is bound to an exchange of the same name. The default exchange ("") routes to every queue.
        foreach (var exchange in Topology.Exchanges.Concat(queues).Append(""))
        {
            await AssertAccessRefusedAsync(channel =>
                channel.BasicPublishAsync(exchange, queues[0], "{}"u8.ToArray()).AsTask()
            );
            if (exchange != ReleasesExchange)
                await AssertAccessRefusedAsync(channel => channel.QueueBindAsync(OwnQueue, exchange, ""));
        }

        await AssertAccessRefusedAsync(channel => channel.ExchangeDeleteAsync(ReleasesExchange));
        await AssertAccessRefusedAsync(channel =>
            channel.QueueDeclareAsync("mpi.later", durable: true, exclusive: false, autoDelete: false)
        );
        await AssertAccessRefusedAsync(channel =>
            channel.QueueDeclareAsync(
                $"{OwnQueue}-leak",
                arguments: new Dictionary<string, object?> { ["x-dead-letter-exchange"] = ReleasesExchange }
            )
        );

        async Task AssertAccessRefusedAsync(Func<IChannel, Task> attempt)
        {
            await using var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
            await Assert.ThrowsAnyAsync<RabbitMQClientException>(() => attempt(channel));
            Assert.Equal(Constants.AccessRefused, channel.CloseReason!.ReplyCode);
        }
    }

    [Fact]
    public async Task The_examples_and_the_feed_get_the_releases_that_the_contract_describes()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await using var subscriber = await Subscriber.ConnectAsync(servers.SubscriberAmqp, TestTimeout.Token);
        Assert.Equal(Subscriber.Exchange, (string?)Contract.Document["channels"]!["releases"]!["address"]);
        var keyFile = await platform.SaveKeyAsync("key.pem");
        await using var python = new ExampleProcess(servers, keyFile, "/usr/bin/python3", "subscriber.py");
        await using var csharp = new ExampleProcess(
            servers,
            keyFile,
            Programs.Dotnet,
            $"../../Mpi.ExampleSubscriber/{Configuration}/Mpi.ExampleSubscriber.dll"
        );
        await platform.TakeOnAsync();
        await Task.WhenAll(python.UntilAsync("Waiting for releases."), csharp.UntilAsync("Waiting for releases."));

        // The examples keep the first key, and trust the second through its endorsement.
        await platform.ApproveAsync();
        await platform.RotateKeyAsync();
        (
            await platform.SubmitAsync(
                "Acme",
                SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 12), -0.016m))
            )
        ).AssertSucceeded();
        await platform.ApproveAsync();

        // Acme's December goes from −1.9% to −1.6%, which is 0.1% in a mean of three.
        string[] printed =
        [
            "Waiting for releases.",
            "2024Q4-v1",
            "  GBP MEDIUM 2024-12-31 -1.80%",
            "2024Q4-v2 supersedes 2024Q4-v1",
            "  GBP MEDIUM 2024-12-31 -1.70%",
        ];
        foreach (var example in new[] { python, csharp })
            Assert.Equal(printed, await example.UntilAsync(printed[^1]));

        using var anonymous = new HttpClient { BaseAddress = new Uri(platform.Url) };
        foreach (var after in new[] { 0, 1 })
        {
            var body = await subscriber.Bodies.ReadAsync(TestTimeout.Token);
            Contract.AssertPayload("indexPublished", body);
            var page = (await anonymous.GetFromJsonAsync<JsonNode>($"/api/v1/feed?after={after}&limit=1"))!;
            Assert.Equal((after + 1, after == 0), ((int)page["cursor"]!, (bool)page["more"]!));
            Assert.True(JsonNode.DeepEquals(JsonNode.Parse(body), page["releases"]!.AsArray().Single()));
        }
        Assert.Equal(
            """{"releases":[],"cursor":2,"more":false}""",
            await anonymous.GetStringAsync("/api/v1/feed?after=2")
        );

        await AssertForgeriesAreRefusedAsync(
            platform,
            await anonymous.GetStringAsync("/api/v1/indices"),
            python,
            csharp
        );

        await Sql.ExecuteAsync(platform.OwnerConnectionString, "delete from portal.mt_doc_release where id = 1");
        Assert.Equal("""{"releases":[],"cursor":0,"more":false}""", await anonymous.GetStringAsync("/api/v1/feed"));
    }

    [Fact]
    public async Task The_schema_describes_every_key_that_a_release_can_have()
    {
        var schema = JsonNode.Parse(
            await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "asyncapi/index-published.schema.json"))
        )!;
        var parts = schema["definitions"]!;
        (Type, JsonNode?)[] described =
        [
            (typeof(IndexPublished), schema),
            (typeof(Sufficiency), schema["properties"]!["sufficiency"]),
            (typeof(IndexFigures), parts["index"]),
            (typeof(IndexMonth), parts["indexMonth"]),
            (typeof(TrailingFigures), parts["trailing"]),
            (typeof(PeerPercentile), parts["percentile"]),
            (typeof(Weight), parts["weight"]),
            (typeof(RestatedReturn), parts["restated"]),
            (typeof(ReleaseSignature), parts["signature"]),
            (typeof(KeyEndorsement), parts["endorsement"]),
        ];

        Assert.All(described, pair =>
            Assert.Equal(
                JsonSerializerOptions
                    .Web.GetTypeInfo(pair.Item1)
                    .Properties.Select(property => (property.Name, property.IsGetNullable)),
                pair.Item2!["properties"]!
                    .AsObject()
                    .Select(property =>
                        (property.Key, !pair.Item2["required"]!.AsArray().Any(name => (string?)name == property.Key))
                    )
            )
        );
    }

    private static async Task AssertForgeriesAreRefusedAsync(
        TestPlatform platform,
        string genuine,
        params ExampleProcess[] examples
    )
    {
        var message = Storage.Json.Read<IndexPublished>(Encoding.UTF8.GetBytes(genuine));
        var (signature, foreignKey) = (message.Signature!, PrivateSigningKey.Generate());
        var foreignSignature = signature with
        {
            Value = foreignKey.Sign(Convert.FromBase64String(signature.Payload)),
            Endorsements = [new(foreignKey.PublicKey, foreignKey.Sign(Convert.FromBase64String(foreignKey.PublicKey)))],
        };
        (byte[] Body, string Problem)[] forgeries =
        [
            (
                Encoding.UTF8.GetBytes(genuine.Replace(":-0.017,", ":-0.017000000001,")),
                "it differs from what was signed"
            ),
            (Storage.Json.Write(message with { Signature = foreignSignature }), "no trusted key signed it"),
            (Storage.Json.Write(message with { Signature = null }), "it is not signed"),
        ];

        foreach (var (body, problem) in forgeries)
        {
            await new Broker(platform.Settings).WithChannelAsync(
                async channel =>
                {
                    await channel.BasicPublishAsync(ReleasesExchange, "", body);
                    return true;
                },
                TestTimeout.Token
            );
            await Task.WhenAll(examples.Select(example => example.UntilAsync($"Refused a message: {problem}.")));
        }
    }

    private sealed class ExampleProcess : IAsyncDisposable
    {
        private readonly ConcurrentQueue<string> lines = [];
        private readonly CancellationTokenSource stop = new();
        private readonly Task running;

        public ExampleProcess(SharedServers servers, string keyFile, string program, params string[] arguments) =>
            running = CliWrap
                .Cli.Wrap(program)
                .WithArguments(arguments)
                .WithWorkingDirectory(AppContext.BaseDirectory)
                .WithEnvironmentVariables(variables =>
                    variables
                        .Set("MPI_SUBSCRIBER_AMQP", servers.SubscriberAmqp.AbsoluteUri)
                        .Set("MPI_SUBSCRIBER_KEY", keyFile)
                )
                .WithStandardOutputPipe(PipeTarget.ToDelegate(lines.Enqueue))
                .WithStandardErrorPipe(PipeTarget.ToDelegate(lines.Enqueue))
                .WithValidation(CommandResultValidation.None)
                .ExecuteAsync(stop.Token);

        public async Task<string[]> UntilAsync(string line)
        {
            await TestTimeout.UntilAsync(() => lines.Contains(line) || running.IsCompleted);
            Assert.False(running.IsCompleted, string.Join('\n', lines));
            return [.. lines];
        }

        public async ValueTask DisposeAsync()
        {
            await stop.CancelAsync();
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            stop.Dispose();
        }
    }
}
