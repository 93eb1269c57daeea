using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Mpi.Portal;

/// <summary>Caches responses to anonymous requests until the read models change.</summary>
/// <remarks>
/// The cache key includes a version of the read models. Each request uses a version from a query that started after the
/// request arrived, so no replica serves a superseded figure.
/// </remarks>
internal sealed class PublicCache(NpgsqlDataSource database) : IDisposable
{
    public const string Policy = nameof(PublicCache);

    private const string VersionQuery = """
        select concat_ws(' ', (select count(*) from portal.mt_doc_release), (select count(*) from portal.mt_doc_signing),
            (select max(id) from portal.mt_doc_board), (select max(id) from portal.mt_doc_entry))
        """;

    private readonly SemaphoreSlim gate = new(1);
    private (long QueryStarted, string Version) latest = (long.MinValue, "");

    public static void AddTo(IServiceCollection services) =>
        services
            .AddSingleton<PublicCache>()
            .AddOutputCache(cache =>
            {
                cache.SizeLimit = 32 * 1024 * 1024;
                cache.AddPolicy(Policy, policy =>
                    policy.VaryByValue(
                        async (http, token) =>
                            KeyValuePair.Create(
                                "state",
                                await http.RequestServices.GetRequiredService<PublicCache>().ReadVersionAsync(token)
                            )
                    )
                );
            });

    public void Dispose() => gate.Dispose();

    /// <summary>
    /// Reads the current version of the read models. Requests that are waiting together share one query.
    /// </summary>
    private async Task<string> ReadVersionAsync(CancellationToken cancellationToken)
    {
        var requested = Stopwatch.GetTimestamp();
        await gate.WaitAsync(cancellationToken);
        try
        {
            if (latest.QueryStarted <= requested)
            {
                await using var query = database.CreateCommand(VersionQuery);
                latest = (Stopwatch.GetTimestamp(), (string)(await query.ExecuteScalarAsync(cancellationToken))!);
            }

            return latest.Version;
        }
        finally
        {
            gate.Release();
        }
    }
}
