using System.Text.Json;
using Microsoft.Extensions.Logging;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>Records and lists the failures of the messages in a service's inbox.</summary>
internal sealed partial class FailedEntries(
    ServiceDefinition service,
    NpgsqlDataSource database,
    ILogger<FailedEntries> logger
)
{
    private const int MaxListed = 200;
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMinutes(1);

    private string Table => $"{service.Name}.mt_doc_parked";

    /// <remarks>Nothing is written if another replica has processed the message meanwhile.</remarks>
    public async Task RecordAsync(
        long number,
        JournalEntry? entry,
        Exception error,
        CancellationToken cancellationToken
    )
    {
        LogFailure(service.Name, number, error);
        var now = DateTimeOffset.UtcNow;
        var details = new FailedMessage(
            $"{service.Name}-{number}",
            service.Role,
            FailureKind.Failed,
            FailedMessageReader.Shorten(error.Message),
            now
        );
        details = FailedMessageReader.About(entry, details) with
        {
            Entry = number,
            DamagedContent = (error.GetBaseException() as DamagedBlobException)?.Hash,
        };

        await using var update = database.CreateCommand(
            $"update {Table} set data = jsonb_set(data, '{{failure}}', $1::jsonb) where id = $2"
        );
        update.Parameters.AddWithValue(
            JsonSerializer.Serialize(new InboxFailure(details, now + RetryInterval), Json.Options)
        );
        update.Parameters.AddWithValue(number);
        await update.ExecuteNonQueryAsync(cancellationToken);
    }

    public async Task<ImmutableList<FailedMessage>> ListAsync(CancellationToken cancellationToken) =>
        [.. (await WithStreamsAsync(cancellationToken)).Take(MaxListed).Select(failed => failed.Failure.Details)];

    public async Task<List<(string Stream, InboxFailure Failure)>> WithStreamsAsync(CancellationToken cancellationToken)
    {
        await using var query = database.CreateCommand(
            $"select data ->> 'stream', data ->> 'failure' from {Table} where data ->> 'failure' is not null order by id"
        );
        await using var rows = await query.ExecuteReaderAsync(cancellationToken);
        var failed = new List<(string, InboxFailure)>();
        while (await rows.ReadAsync(cancellationToken))
            failed.Add((rows.GetString(0), JsonSerializer.Deserialize<InboxFailure>(rows.GetString(1), Json.Options)!));

        return failed;
    }

    /// <summary>Makes failures due at once, so that <see cref="InboxMonitor"/> tries them. Returns their count.</summary>
    /// <param name="id">One failure's id, or null for all.</param>
    public async Task<int> RetrySoonAsync(string? id, CancellationToken cancellationToken)
    {
        await using var update = database.CreateCommand(
            $"""
            update {Table} set data = jsonb_set(data, array['failure', 'retryAt'], to_jsonb('2000-01-01T00:00:00Z'::text))
            where $1 in ('', data -> 'failure' -> 'details' ->> 'id') and data ->> 'failure' is not null
            """
        );
        update.Parameters.AddWithValue(id ?? "");
        return await update.ExecuteNonQueryAsync(cancellationToken);
    }

    [LoggerMessage(LogLevel.Error, "{Service} could not process entry {Entry}. See `mpi failures`.")]
    private partial void LogFailure(string service, long entry, Exception exception);
}
