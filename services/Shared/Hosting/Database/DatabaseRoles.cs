using Npgsql;

namespace Mpi.Hosting;

/// <summary>
/// Gives each service's database role the use of that service's schemas, and of no other. No role may update or delete
/// an event or a blob.
/// </summary>
/// <remarks>
/// A service that has no role of its own uses the shared role in <c>MPI_POSTGRES</c>. Once it has one, the shared role
/// may only read its main schema.
/// </remarks>
internal sealed class DatabaseRoles(NpgsqlDataSource database, Settings settings)
{
    private readonly string? sharedRole = settings.Optional("MPI_POSTGRES") is { } shared
        ? MartenSetup.Parse(shared).Username
        : null;

    public async Task GrantAsync(ServiceDefinition service, string[] schemaNames, CancellationToken cancellationToken)
    {
        var login = MartenSetup.Parse(settings.PostgresFor(service.Role));
        var hasOwnRole = login.Username != sharedRole;
        if (hasOwnRole)
            await CreateOrUpdateAsync(login, cancellationToken);

        // The grants and revocations run as one command, and so in one transaction. The role is never able to change
        // events, even briefly.
        var (role, schemas) = (Quote(login.Username!), string.Join(", ", schemaNames));
        await ExecuteAsync(
            $"""
            grant usage on schema blobs, {schemas} to {role};
            grant select, insert on all tables in schema blobs to {role};
            grant usage, select on all sequences in schema {schemas} to {role};
            grant select, insert, update, delete on all tables in schema {schemas} to {role};
            revoke update, delete on {service.Name}.mt_events from {role};
            revoke delete on {service.Name}.mt_streams from {role};
            """,
            cancellationToken
        );

        if (hasOwnRole && sharedRole is not null && await ExistsAsync(sharedRole, cancellationToken))
            await LimitSharedRoleAsync(service, schemas, cancellationToken);
    }

    private static string Quote(string name) => new NpgsqlCommandBuilder().QuoteIdentifier(name);

    private async Task LimitSharedRoleAsync(
        ServiceDefinition service,
        string schemas,
        CancellationToken cancellationToken
    )
    {
        var role = Quote(sharedRole!);
        await ExecuteAsync(
            $"""
            revoke all on all tables in schema {schemas} from {role};
            revoke all on all sequences in schema {schemas} from {role};
            grant usage on schema blobs, {service.Name} to {role};
            grant select on all tables in schema blobs, {service.Name} to {role};
            """,
            cancellationToken
        );

        if (Enum.GetValues<Role>().All(other => MartenSetup.Parse(settings.PostgresFor(other)).Username != sharedRole))
            await ExecuteAsync($"revoke insert on all tables in schema blobs from {role}", cancellationToken);
    }

    /// <summary>Creates the role if it is missing, and sets its password if the connection string has one.</summary>
    private async Task CreateOrUpdateAsync(NpgsqlConnectionStringBuilder login, CancellationToken cancellationToken)
    {
        // Unlike the shared role, it is not in pg_read_all_stats. Marten waits at a gap in the events for every older transaction
        // that it can see. Only this role can fill such a gap, and other services' lock monitors would delay it by a minute.
        if (!await ExistsAsync(login.Username!, cancellationToken))
            await ExecuteAsync($"create role {Quote(login.Username!)}  login", cancellationToken);

        if (string.IsNullOrEmpty(login.Password))
            return;

        // ALTER ROLE takes no parameters, so PostgreSQL itself quotes the values.
        await using var statement = database.CreateCommand(
            "select format('alter role %I password %L', $1::text, $2::text)"
        );
        statement.Parameters.AddWithValue(login.Username!);
        statement.Parameters.AddWithValue(login.Password);
        await ExecuteAsync((string)(await statement.ExecuteScalarAsync(cancellationToken))!, cancellationToken);
    }

    private async Task<bool> ExistsAsync(string role, CancellationToken cancellationToken)
    {
        await using var query = database.CreateCommand("select 1 from pg_roles where rolname = $1");
        query.Parameters.AddWithValue(role);
        return await query.ExecuteScalarAsync(cancellationToken) is not null;
    }

    private async Task ExecuteAsync(string sql, CancellationToken cancellationToken)
    {
        await using var command = database.CreateCommand(sql);
        await command.ExecuteNonQueryAsync(cancellationToken);
    }
}
