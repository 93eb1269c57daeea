using System.Diagnostics;
using Marten;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>Has an empty service refilled, and has a service start afresh when its schema is lost or its relay has stopped.</summary>
internal sealed partial class Watchdog(
    Service service, IDocumentStore store, IBus bus, RelayProgress progress, IHostApplicationLifetime lifetime, ILogger<Watchdog> logger)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var last = await progress.ReadAsync(stoppingToken);
        var lag = Telemetry.Meter.CreateGauge<double>("mpi.relay.lag", "s", "The age of the oldest event not yet published");
        await AskForHistoryIfEmptyAsync(stoppingToken);

        using var timer = new PeriodicTimer(Interval);
        var stalled = Stopwatch.StartNew();
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                var reading = await progress.ReadAsync(stoppingToken);
                lag.Record(reading.Lag.TotalSeconds, new TagList { { "mpi.stage", service.Name } });
                if (reading.Unrelayed == 0 || reading.Relayed != last.Relayed)
                    stalled.Restart();

                // Marten restarts a paused subscription, but not one that has stopped.
                if (reading.Replaced || stalled.Elapsed > 2 * RelayProgress.Tolerance)
                    break;
                last = reading;
            }
            catch (PostgresException e) when (e.SqlState is PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName)
            {
                break;
            }
            catch (NpgsqlException)
            {
                // The server is away. The health check says so, and starting afresh would not bring it back.
                stalled.Restart();
            }
        }

        LogRestart(service.Name);
        lifetime.StopApplication();
    }

    private async Task AskForHistoryIfEmptyAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        if (!await service.IsEmptyAsync(session, cancellationToken))
            return;

        foreach (var source in service.Sources)
            await (await bus.GetSendEndpoint(Topology.AddressOf(source))).Send(new ResendOutcomes(), cancellationToken);
    }

    [LoggerMessage(LogLevel.Warning, "{Service} has lost its schema or its relay, and starts afresh.")]
    private partial void LogRestart(string service);
}
