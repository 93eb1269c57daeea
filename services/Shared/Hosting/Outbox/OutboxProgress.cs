using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;

namespace Mpi.Hosting;

/// <param name="Replaced">Whether the schema has been lost and made again since the service started.</param>
/// <param name="Relayed">The sequence number of the last event that has been published.</param>
internal sealed record OutboxReading(bool Replaced, long Relayed, long Unrelayed, TimeSpan Lag);

/// <summary>How far the relay is behind. A service is not ready while it has sat on an event for long.</summary>
internal sealed class OutboxProgress(ServiceDefinition service, NpgsqlDataSource database) : IHealthCheck
{
    public static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(1);

    private uint? firstTable;

    public async Task<OutboxReading> ReadAsync(CancellationToken cancellationToken)
    {
        await using var command = database.CreateCommand(
            $"""
            with relay as (
                select coalesce(max(last_seq_id), 0) as relayed from {service.Name}.mt_event_progression
                where name like '{OutboxPublisher.StoredName}:%')
            select '{service.Name}.mt_events'::regclass::oid, relayed, count(seq_id), coalesce(now() - min(timestamp), interval '0')
            from relay left join {service.Name}.mt_events on seq_id > relayed and stream_id <> '{TombstoneCleanup.Stream}'
            group by relayed
            """
        );
        await using var row = await command.ExecuteReaderAsync(cancellationToken);
        await row.ReadAsync(cancellationToken);
        var table = row.GetFieldValue<uint>(0);
        return new OutboxReading(table != (firstTable ??= table), row.GetInt64(1), row.GetInt64(2), row.GetTimeSpan(3));
    }

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) =>
        await ReadAsync(cancellationToken) is var reading && reading.Lag > Tolerance
            ? HealthCheckResult.Unhealthy($"{reading.Unrelayed} events wait to be relayed.")
            : HealthCheckResult.Healthy();
}
