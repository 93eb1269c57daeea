using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>A poller of which only one works at a time, however many replicas run. The others stand by.</summary>
/// <remarks>It holds an advisory lock on a connection of its own, so the lock passes on when its process or its connection ends.</remarks>
/// <param name="lockName">Replicas of every version must use the same name, or two of them would work at once.</param>
internal abstract class LeaderElectedWorker(
    string lockName,
    TimeSpan interval,
    NpgsqlDataSource database,
    ILogger logger
) : PollingWorker(interval, logger)
{
    private NpgsqlConnection? leading;

    protected abstract Task LeadAsync(CancellationToken cancellationToken);

    protected sealed override async Task PollAsync(CancellationToken cancellationToken)
    {
        if (await IsLeaderAsync(cancellationToken))
            await LeadAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await base.ExecuteAsync(stoppingToken);
        }
        finally
        {
            await StandDownAsync();
        }
    }

    private async Task<bool> IsLeaderAsync(CancellationToken cancellationToken)
    {
        var holds = false;
        try
        {
            // Asked again each round, to learn of a lost connection. A lock that is held already is not taken twice.
            var sql = leading is null ? "select pg_try_advisory_lock(hashtext($1))" : "select $1 is not null";
            leading ??= await database.OpenConnectionAsync(cancellationToken);
            await using var command = new NpgsqlCommand(sql, leading) { Parameters = { new() { Value = lockName } } };
            return holds = await command.ExecuteScalarAsync(cancellationToken) is true;
        }
        finally
        {
            if (!holds)
                await StandDownAsync();
        }
    }

    /// <remarks>A connection that goes back to the pool keeps its locks until it is next used, so they are released first.</remarks>
    private async Task StandDownAsync()
    {
        // The work passes to another replica, so no success here would ever clear them.
        if (leading is not null)
            ForgetTroubles();

        await using var connection = leading;
        leading = null;
        if (connection is not { State: System.Data.ConnectionState.Open })
            return;

        await using var release = new NpgsqlCommand("select pg_advisory_unlock_all()", connection);
        await ((Task)release.ExecuteNonQueryAsync()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
