using Mpi.Cli.LocalServers;
using Npgsql;

namespace Mpi.Bench;

/// <summary>
/// The baseline for the platform's load time: PostgreSQL copies the same files into one typed table with no index, and
/// commits.
/// </summary>
internal static class PostgresCopyBaseline
{
    public static async Task<double> TimeAsync(
        IEnumerable<FileInfo> files,
        string folder,
        CancellationToken cancellationToken
    )
    {
        var server = new PostgresServer(folder);
        try
        {
            await server.StartAsync(cancellationToken);
            await using var connection = new NpgsqlConnection($"{server.OwnerConnectionString};Command Timeout=0");
            await connection.OpenAsync(cancellationToken);
            await using var create = new NpgsqlCommand(
                """
                set datestyle = 'ISO, DMY';
                create table returns (
                    manager text, mandate text, reference text, month date, currency text, r float8, cash float8, equities float8,
                    bonds float8, alternative float8, other float8, gbp float8, usd float8, eur float8, other_currency float8)
                """,
                connection
            );
            await create.ExecuteNonQueryAsync(cancellationToken);

            var clock = Stopwatch.StartNew();
            foreach (var file in files)
            {
                await using var import = await connection.BeginTextImportAsync(
                    "copy returns from stdin (format csv, header)",
                    cancellationToken
                );
                await using var content = file.OpenRead();
                content.CopyTo(((StreamWriter)import).BaseStream, 1 << 20);
            }

            return clock.Elapsed.TotalSeconds;
        }
        finally
        {
            await server.StopAsync(CancellationToken.None);
            Directory.Delete(folder, recursive: true);
        }
    }
}
