using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>The state of a service's outbox at one moment.</summary>
/// <param name="SchemaWasRecreated">
/// Whether the schema has been dropped and created again since the service started.
/// </param>
/// <param name="LastPublished">The sequence number of the last event that has been published.</param>
/// <param name="Unpublished">The number of events that are committed and not yet published.</param>
/// <param name="Lag">The age of the oldest of those events.</param>
internal sealed record OutboxReading(bool SchemaWasRecreated, long LastPublished, long Unpublished, TimeSpan Lag);

/// <summary>
/// Measures how far the outbox publisher is behind. As a health check, it fails when an event has been waiting for
/// longer than <see cref="Tolerance"/>.
/// </summary>
internal sealed class OutboxProgress(ServiceDefinition service, NpgsqlDataSource database) : IHealthCheck
{
    public static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(1);

    private uint? originalTableId;

    public async Task<OutboxReading> ReadAsync(CancellationToken cancellationToken)
    {
        await using var command = database.CreateCommand(
            $"""
            with relay as (
                select coalesce(max(last_seq_id), 0) as relayed from {service.Name}.mt_event_progression
                where name like '{OutboxPublisher.StoredName}:%')
            select '{service.Name}.mt_events'::regclass::oid, relayed, count(seq_id), coalesce(now() - min(timestamp), interval '0')
            from relay left join {service.Name}.mt_events on seq_id > relayed and stream_id <> '{TombstoneEvents.StreamKey}'
            group by relayed
            """
        );
        await using var row = await command.ExecuteReaderAsync(cancellationToken);
        await row.ReadAsync(cancellationToken);
        // A table that is dropped and created again gets a new object id.
        var tableId = row.GetFieldValue<uint>(0);
        originalTableId ??= tableId;
        return new OutboxReading(
            SchemaWasRecreated: tableId != originalTableId,
            LastPublished: row.GetInt64(1),
            Unpublished: row.GetInt64(2),
            Lag: row.GetTimeSpan(3)
        );
    }

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        var reading = await ReadAsync(cancellationToken);
        return reading.Lag > Tolerance
            ? HealthCheckResult.Unhealthy($"{reading.Unpublished} events are waiting to be published.")
            : HealthCheckResult.Healthy();
    }
}
