using System.Diagnostics;
using System.Text.Json;
using JasperFx.Events;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>
/// Stores a hash of each event's content in its headers, and audits stored events against those hashes.
/// </summary>
internal static class EventHashes
{
    public const string TraceHeader = "traceparent";
    private const string HashHeader = "seal";

    /// <summary>
    /// Adds the content hash and the current trace id to the headers of each event that is about to be saved.
    /// </summary>
    public static void AddHeaders(StreamAction stream)
    {
        foreach (var newEvent in stream.Events)
        {
            newEvent.SetHeader(HashHeader, Json.Hash(newEvent.Data));
            if (Activity.Current?.Id is { } trace)
                newEvent.SetHeader(TraceHeader, trace);
        }
    }

    /// <summary>
    /// Reports events that have been altered and streams that have lost events. It hashes the stored JSON, so an event
    /// is checked as it was written, before any upcasting.
    /// </summary>
    public static async Task<EventAudit> AuditAsync(
        NpgsqlDataSource database,
        ServiceDefinition service,
        CancellationToken cancellationToken
    )
    {
        await using var command = database.CreateCommand(
            $"""
            select stream_id, version, type, data, headers ->> '{HashHeader}' from {service.Name}.mt_events
            where stream_id <> '{TombstoneEvents.StreamKey}';
            select s.id, s.version, count(e.seq_id) from {service.Name}.mt_streams s
            left join {service.Name}.mt_events e on e.stream_id = s.id
            where s.id <> '{TombstoneEvents.StreamKey}' group by s.id, s.version having count(e.seq_id) <> s.version
            """
        );
        await using var rows = await command.ExecuteReaderAsync(cancellationToken);
        var eventCount = 0;
        var faults = ImmutableList.CreateBuilder<string>();
        while (await rows.ReadAsync(cancellationToken))
        {
            eventCount++;
            using var data = JsonDocument.Parse(rows.GetString(3));
            var storedHash = rows.GetValue(4) as string;
            if (Json.Hash(data.RootElement) == storedHash)
                continue;

            var (stream, version, type) = (rows.GetString(0), rows.GetInt64(1), rows.GetString(2));
            faults.Add($"Event {version} ({type}) of the {service.Name} stream {stream} has been altered.");
        }

        await rows.NextResultAsync(cancellationToken);
        while (await rows.ReadAsync(cancellationToken))
        {
            var (stream, expected, actual) = (rows.GetString(0), rows.GetInt64(1), rows.GetInt64(2));
            faults.Add($"The {service.Name} stream {stream} should have {expected} events, and has {actual}.");
        }

        return new EventAudit(eventCount, faults.ToImmutable());
    }
}
