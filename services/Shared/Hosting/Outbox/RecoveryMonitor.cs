using System.Diagnostics;
using Marten;
using Marten.Exceptions;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>Has an empty service refilled, and has a service start afresh when its schema is lost or its relay has stopped.</summary>
internal sealed partial class RecoveryMonitor(
    ServiceDefinition service,
    IDocumentStore store,
    IBus bus,
    OutboxProgress progress,
    IHostApplicationLifetime lifetime,
    ILogger<RecoveryMonitor> logger
) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        OutboxReading? last = null;
        var lag = Telemetry.Meter.CreateGauge<double>(
            "mpi.relay.lag",
            "s",
            "The age of the oldest event not yet published"
        );

        using var timer = new PeriodicTimer(Interval);
        var stalled = Stopwatch.StartNew();
        do
        {
            try
            {
                var reading = await progress.ReadAsync(stoppingToken);
                if (last is null)
                    await AskForHistoryIfEmptyAsync(stoppingToken);
                lag.Record(reading.Lag.TotalSeconds, new TagList { { "mpi.stage", service.Name } });
                if (reading.Unrelayed == 0 || reading.Relayed != last?.Relayed)
                    stalled.Restart();

                // The last resort, for a relay that claims to run and does not.
                if (reading.Replaced || stalled.Elapsed > 2 * OutboxProgress.Tolerance)
                    break;
                last = reading;
            }
            catch (PostgresException e)
                when (e.SqlState is PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName)
            {
                break;
            }
            catch (Exception e) when (e is NpgsqlException or MartenCommandException or MassTransitException)
            {
                // A server is away. The health check says so, and starting afresh would not bring it back.
                stalled.Restart();
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));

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
