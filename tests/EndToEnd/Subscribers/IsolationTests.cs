using Mpi.Hosting;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Mpi.EndToEndTests;

/// <summary>Tests that a subscriber can harm only itself.</summary>
[Trait("Servers", "Compose")]
public sealed class IsolationTests(SharedServers servers)
{
    [Fact]
    public async Task A_queue_that_refuses_releases_is_named_and_harms_nobody_else()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await using var sound = await Subscriber.ConnectAsync(servers.SubscriberAmqp, TestTimeout.Token);
        await using var connection = await new ConnectionFactory
        {
            Uri = servers.SubscriberAmqp,
        }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        var limits = new Dictionary<string, object?> { ["x-max-length"] = 1, ["x-overflow"] = "reject-publish" };
        await channel.QueueDeclareAsync("subscriber.full", durable: false, exclusive: true, arguments: limits);
        await channel.QueueBindAsync("subscriber.full", Subscriber.Exchange, "");

        await platform.TakeOnAsync();
        await platform.ApproveAsync();
        foreach (var value in new[] { 0.027m, 0.030m })
        {
            await platform.SubmitAsync(
                "Acme",
                SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 3), value))
            );
            await platform.ApproveAsync();
        }

        foreach (var release in new[] { "2024Q4-v1", "2024Q4-v2", "2024Q4-v3" })
            Assert.Equal(
                release,
                Storage.Json.Read<IndexPublished>(await sound.Bodies.ReadAsync(TestTimeout.Token)).ReleaseId
            );

        await platform.UntilStatusSaysAsync("subscriber.full is full, and refused 2024Q4-v3");
        await channel.QueuePurgeAsync("subscriber.full");
        await platform.UntilStatusIsCleanAsync();
        Assert.False(sound.Bodies.TryRead(out _));
    }

    [Fact]
    public async Task A_subscribers_own_login_has_limited_queues_survives_the_brokers_loss_and_can_be_removed()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        var added = await platform.JsonAsync("subscriber", "add", "trustee");
        var (factory, queue) = (new ConnectionFactory { Uri = new((string)added["url"]!) }, (string)added["queue"]!);
        (await platform.TryRunAsync("subscriber", "add", "trustee")).AssertRefused("already a subscriber");
        (await platform.TryRunAsync("subscriber", "add", ".*")).AssertRefused("lower-case letters");

        await using (var connection = await factory.CreateConnectionAsync())
        {
            await using var channel = await connection.CreateChannelAsync();
            var generous = new Dictionary<string, object?> { ["x-max-length"] = 100_000 };
            await channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false, generous);
            await channel.QueueBindAsync(queue, Subscriber.Exchange, "");
            await PublishAsync(platform, count: 120);
            Assert.Equal(100u, await channel.MessageCountAsync(queue));

            foreach (var forbidden in new[] { $"{queue}.5", "subscription.other", "subscriber.shared" })
            {
                await using var attempt = await connection.CreateChannelAsync();
                await Assert.ThrowsAnyAsync<RabbitMQClientException>(() =>
                    attempt.QueueDeclareAsync(forbidden, durable: true)
                );
                Assert.Equal(Constants.AccessRefused, attempt.CloseReason!.ReplyCode);
            }
        }

        await TestTimeout.UntilAsync(async () =>
            (long?)(await platform.JsonAsync("subscriber", "list"))[0]!["waiting"] == 100
        );

        using var management = new BrokerManagement(platform.Settings);
        await management.DeleteAsync("users/subscriber-trustee", TestTimeout.Token);
        Assert.False(await CanConnectAsync(factory));
        await platform.StopAsync(Role.Portal);
        await platform.StartAsync();
        await TestTimeout.UntilAsync(() => CanConnectAsync(factory));

        await platform.MpiAsync("subscriber", "remove", "trustee");
        Assert.False(await CanConnectAsync(factory));
        Assert.DoesNotContain(await management.QueuesAsync(TestTimeout.Token), remaining => remaining.Name == queue);
    }

    private static Task<bool> PublishAsync(TestPlatform platform, int count) =>
        new Broker(platform.Settings).WithChannelAsync(
            async channel =>
            {
                for (var message = 0; message < count; message++)
                    await channel.BasicPublishAsync(Subscriber.Exchange, "", "{}"u8.ToArray());

                return true;
            },
            TestTimeout.Token
        );

    private static async Task<bool> CanConnectAsync(ConnectionFactory factory)
    {
        try
        {
            await using var connection = await factory.CreateConnectionAsync();
            return true;
        }
        catch (BrokerUnreachableException)
        {
            return false;
        }
    }
}
