using Npgsql;

namespace Mpi.Hosting;

internal static class TransientFailures
{
    private const string IdleInTransactionSessionTimeout = "25P03";

    /// <summary>
    /// Whether the failure is a database outage or a concurrency conflict with another replica. Neither is caused by
    /// the work itself, so a later attempt should succeed.
    /// </summary>
    public static bool IsTransient(Exception? failure) =>
        failure switch
        {
            null => false,
            NpgsqlException { IsTransient: true } => true,
            PostgresException { SqlState: IdleInTransactionSessionTimeout } => true,

            // With a full disk, PostgreSQL can refuse new connections with an internal error: "could not write init file".
            PostgresException { SqlState: PostgresErrorCodes.InternalError, InvariantSeverity: "FATAL" } => true,
            JasperFx.ConcurrencyException or Marten.Exceptions.ExistingStreamIdCollisionException => true,
            _ => IsTransient(failure.InnerException),
        };
}
