using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Mpi.Portal;

/// <summary>Keeps what anonymous readers are sent, for as long as the read models stay as they are.</summary>
/// <remarks>Every request is answered from a reading of them that began after it came, so no replica serves a superseded figure.</remarks>
internal sealed class PublicCache(NpgsqlDataSource database) : IDisposable
{
    public const string Policy = nameof(PublicCache);

    private const string StateQuery = """
        select concat_ws(' ', (select count(*) from portal.mt_doc_release),
            (select max(id) from portal.mt_doc_board), (select max(id) from portal.mt_doc_entry))
        """;

    private readonly SemaphoreSlim gate = new(1);
    private (long Begun, string State) latest = (long.MinValue, "");

    public static void AddTo(IServiceCollection services) =>
        services
            .AddSingleton<PublicCache>()
            .AddOutputCache(cache =>
            {
                cache.SizeLimit = 32 << 20;
                cache.AddPolicy(Policy, policy =>
                    policy.VaryByValue(
                        async (http, token) =>
                            KeyValuePair.Create(
                                "state",
                                await http.RequestServices.GetRequiredService<PublicCache>().StateAsync(token)
                            )
                    )
                );
            });

    public void Dispose() => gate.Dispose();

    /// <remarks>Requests that wait together share one query.</remarks>
    private async Task<string> StateAsync(CancellationToken cancellationToken)
    {
        var asked = Stopwatch.GetTimestamp();
        await gate.WaitAsync(cancellationToken);
        try
        {
            if (latest.Begun <= asked)
            {
                await using var query = database.CreateCommand(StateQuery);
                latest = (Stopwatch.GetTimestamp(), (string)(await query.ExecuteScalarAsync(cancellationToken))!);
            }

            return latest.State;
        }
        finally
        {
            gate.Release();
        }
    }
}
