using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;

namespace Mpi.EndToEndTests;

/// <summary>A service has two clients of the broker, and each would by default accept a certificate that it should not.</summary>
public sealed class BrokerTlsTests(Backbone backbone)
{
    [Theory]
    [InlineData("localhost", "Bus started")]
    [InlineData("127.0.0.1", "certificate was rejected")]
    public async Task A_trusted_certificate_serves_only_for_its_own_name(string host, string logged)
    {
        await using var platform = await Platform.PrepareAsync(backbone);
        using var front = new TlsFront(backbone.Amqp);
        await File.WriteAllTextAsync(platform.PathOf("ca.crt"), front.Pem, Patience.Token);
        var risk = new Daemon("risk", new ServerFolder(platform.PathOf("")), "risk");
        try
        {
            await risk.ServeAsync(
                "risk",
                new(platform.Variables)
                {
                    ["MPI_AMQP"] = front.UrlAt(host),
                    ["SSL_CERT_FILE"] = platform.PathOf("ca.crt"),
                    ["MPI_LOG"] = "information",
                }
            );
            await Patience.UntilAsync(() => File.ReadAllText(platform.PathOf("risk.log")).Contains(logged));

            Assert.Equal(host == "localhost", front.Admitted > 0);
        }
        finally
        {
            await risk.StopAsync(default);
        }
    }

    [Fact]
    public async Task The_bus_says_nothing_to_a_broker_of_unknown_authority()
    {
        await using var platform = await Platform.PrepareAsync(backbone);
        using var front = new TlsFront(backbone.Amqp);
        await using var app = ServiceHost.Build(
            new Risk.Host.RiskService(),
            platform.Settings.With("MPI_AMQP", front.UrlAt("localhost"))
        );
        using var stop = new CancellationTokenSource();

        Task starting = app.Services.GetRequiredService<IBusControl>().StartAsync(stop.Token);
        await Patience.UntilAsync(() => front.Abandoned + front.Admitted > 0);
        await stop.CancelAsync();
        await starting.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );

        Assert.Equal(0, front.Admitted);
    }
}
