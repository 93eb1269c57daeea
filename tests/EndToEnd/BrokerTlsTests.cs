using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;

namespace Mpi.EndToEndTests;

/// <summary>
/// A service has two RabbitMQ clients. Each would by default accept a certificate that it should reject, so both are
/// tested.
/// </summary>
public sealed class BrokerTlsTests(SharedServers servers)
{
    [Theory]
    [InlineData("localhost", "Bus started")]
    [InlineData("127.0.0.1", "certificate was rejected")]
    public async Task A_trusted_certificate_is_accepted_only_for_its_own_host_name(string host, string logged)
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        using var proxy = new TlsProxy(servers.Amqp);
        await File.WriteAllTextAsync(platform.PathOf("ca.crt"), proxy.Pem, TestTimeout.Token);
        var risk = new Daemon("risk", new ServerFolder(platform.PathOf("")), "risk");
        try
        {
            await risk.ServeAsync(
                "risk",
                new(platform.Variables)
                {
                    ["MPI_AMQP"] = proxy.UrlAt(host),
                    ["SSL_CERT_FILE"] = platform.PathOf("ca.crt"),
                    ["MPI_LOG"] = "information",
                }
            );
            await TestTimeout.UntilAsync(() => File.ReadAllText(platform.PathOf("risk.log")).Contains(logged));

            Assert.Equal(host == "localhost", proxy.AcceptedConnections > 0);
        }
        finally
        {
            await risk.StopAsync(default);
        }
    }

    [Fact]
    public async Task The_bus_sends_nothing_to_a_broker_with_an_untrusted_certificate()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        using var proxy = new TlsProxy(servers.Amqp);
        await using var app = ServiceHost.Build(
            new Risk.Host.RiskService(),
            platform.Settings.With("MPI_AMQP", proxy.UrlAt("localhost"))
        );
        using var stop = new CancellationTokenSource();

        Task starting = app.Services.GetRequiredService<IBusControl>().StartAsync(stop.Token);
        await TestTimeout.UntilAsync(() => proxy.AbandonedConnections + proxy.AcceptedConnections > 0);
        await stop.CancelAsync();
        await starting.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );

        Assert.Equal(0, proxy.AcceptedConnections);
    }
}
