using System.Diagnostics;
using System.Text.Json;
using JasperFx.Events;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>Each event is stored with the hash of its contents, and with the trace in which it happened.</summary>
internal static class EventHashes
{
    public const string TraceHeader = "traceparent";
    private const string SealHeader = "seal";

    public static void Affix(StreamAction stream)
    {
        foreach (var happened in stream.Events)
        {
            happened.SetHeader(SealHeader, Json.Hash(happened.Data));
            if (Activity.Current?.Id is { } trace)
                happened.SetHeader(TraceHeader, trace);
        }
    }

    /// <summary>Reads the stored JSON itself, so that an event is checked as it was written, before any upcast.</summary>
    public static async Task<EventAudit> AuditAsync(
        NpgsqlDataSource database,
        ServiceDefinition service,
        CancellationToken cancellationToken
    )
    {
        await using var command = database.CreateCommand(
            $"""
            select stream_id, version, type, data, headers ->> '{SealHeader}' from {service.Name}.mt_events
            where stream_id <> '{TombstoneCleanup.Stream}';
            select s.id, s.version, count(e.seq_id) from {service.Name}.mt_streams s
            left join {service.Name}.mt_events e on e.stream_id = s.id
            where s.id <> '{TombstoneCleanup.Stream}' group by s.id, s.version having count(e.seq_id) <> s.version
            """
        );
        await using var rows = await command.ExecuteReaderAsync(cancellationToken);
        var (events, faults) = (0, ImmutableList.CreateBuilder<string>());
        for (; await rows.ReadAsync(cancellationToken); events++)
        {
            using var data = JsonDocument.Parse(rows.GetString(3));
            if (Json.Hash(data.RootElement) != rows.GetValue(4) as string)
                faults.Add(
                    $"Event {rows.GetInt64(1)} ({rows.GetString(2)}) of the {service.Name} stream {rows.GetString(0)} has been altered."
                );
        }

        await rows.NextResultAsync(cancellationToken);
        while (await rows.ReadAsync(cancellationToken))
            faults.Add(
                $"The {service.Name} stream {rows.GetString(0)} should have {rows.GetInt64(1)} events, and has {rows.GetInt64(2)}."
            );
        return new EventAudit(events, faults.ToImmutable());
    }
}
