using Microsoft.Extensions.Logging;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>A polling worker that runs in only one replica at a time. The other replicas stand by.</summary>
/// <remarks>
/// The leader holds a PostgreSQL advisory lock on a dedicated connection. If its process or its connection ends, the
/// lock is released and another replica takes over.
/// </remarks>
/// <param name="lockName">
/// The name of the advisory lock. It must be the same in every version, or two replicas could both lead during an
/// upgrade.
/// </param>
internal abstract class LeaderElectedWorker(
    string lockName,
    TimeSpan interval,
    NpgsqlDataSource database,
    ILogger logger
) : PollingWorker(interval, logger)
{
    private NpgsqlConnection? lockConnection;

    /// <summary>Does one round of work. It is called only while this replica is the leader.</summary>
    protected abstract Task LeadAsync(CancellationToken cancellationToken);

    /// <summary>
    /// Called in each round in which another replica leads. A worker whose findings are stored can report them here, so that
    /// every replica gives the same status.
    /// </summary>
    protected virtual Task StandByAsync(CancellationToken cancellationToken)
    {
        Warnings = [];
        return Task.CompletedTask;
    }

    protected sealed override async Task PollAsync(CancellationToken cancellationToken)
    {
        if (await IsLeaderAsync(cancellationToken))
            await LeadAsync(cancellationToken);
        else
            await StandByAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await base.ExecuteAsync(stoppingToken);
        }
        finally
        {
            await ReleaseLockAsync();
        }
    }

    private async Task<bool> IsLeaderAsync(CancellationToken cancellationToken)
    {
        var holdsLock = false;
        try
        {
            // The leader runs a trivial query each round to detect a lost connection. It does not take the lock again,
            // because advisory locks stack.
            var sql = lockConnection is null ? "select pg_try_advisory_lock(hashtext($1))" : "select $1 is not null";
            lockConnection ??= await database.OpenConnectionAsync(cancellationToken);
            await using var command = new NpgsqlCommand(sql, lockConnection)
            {
                Parameters = { new() { Value = lockName } },
            };
            holdsLock = await command.ExecuteScalarAsync(cancellationToken) is true;
            return holdsLock;
        }
        finally
        {
            if (!holdsLock)
                await ReleaseLockAsync();
        }
    }

    /// <remarks>
    /// The lock is released explicitly, because a pooled connection keeps its locks until it is next used.
    /// </remarks>
    private async Task ReleaseLockAsync()
    {
        // Another replica takes over the work, so nothing here would ever clear the recorded failures.
        if (lockConnection is not null)
            ClearFailures();

        await using var connection = lockConnection;
        lockConnection = null;
        if (connection is not { State: System.Data.ConnectionState.Open })
            return;

        await using var release = new NpgsqlCommand("select pg_advisory_unlock_all()", connection);
        await ((Task)release.ExecuteNonQueryAsync()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
