using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>
/// Recovers a service without an operator. If its schema is lost or its outbox publisher stalls, this stops the host,
/// and <see cref="ServiceHost"/> starts a new one.
/// </summary>
internal sealed partial class RecoveryMonitor(
    ServiceDefinition service,
    OutboxProgress progress,
    IHostApplicationLifetime lifetime,
    ILogger<RecoveryMonitor> logger
) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        OutboxReading? previous = null;
        var lagGauge = Telemetry.Meter.CreateGauge<double>(
            "mpi.relay.lag",
            "s",
            "The age of the oldest event not yet published"
        );

        using var timer = new PeriodicTimer(Interval);
        var sinceLastProgress = Stopwatch.StartNew();
        do
        {
            try
            {
                var reading = await progress.ReadAsync(stoppingToken);

                lagGauge.Record(reading.Lag.TotalSeconds, new TagList { { "mpi.stage", service.Name } });
                if (reading.Unpublished == 0 || reading.LastPublished != previous?.LastPublished)
                    sinceLastProgress.Restart();

                // Restarting on a stall is the last resort, for a publisher that Marten reports as running.
                if (reading.SchemaWasRecreated || sinceLastProgress.Elapsed > 2 * OutboxProgress.Tolerance)
                    break;
                previous = reading;
            }
            catch (PostgresException e)
                when (e.SqlState is PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName)
            {
                break;
            }
            catch (NpgsqlException)
            {
                // PostgreSQL is unavailable. The health check reports that, and a restart would not help.
                sinceLastProgress.Restart();
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));

        LogRestart(service.Name);
        lifetime.StopApplication();
    }

    [LoggerMessage(LogLevel.Warning, "{Service} has lost its schema or its relay, and is restarting.")]
    private partial void LogRestart(string service);
}
