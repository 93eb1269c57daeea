using Mpi.Hosting;
using Npgsql;

namespace Mpi.EndToEndTests;

/// <summary>Tests what each service's database role may do, and the migration from one shared role.</summary>
[Trait("Servers", "Compose")]
public sealed class DatabaseRoleTests(SharedServers servers)
{
    [Fact]
    public async Task A_service_reaches_only_its_own_schemas_and_cannot_alter_events_or_blobs()
    {
        var settings = new Settings(servers.DatabaseSettingsFor(await servers.ResetAsync()).GetValueOrDefault);
        foreach (var service in Roles.All)
        {
            var connection = settings.PostgresFor(service.Role);
            Assert.True(await IsAllowedAsync(connection, $"delete from {service.Name}.mt_doc_parked"));
            Assert.False(await IsAllowedAsync(connection, $"update {service.Name}.mt_events set data = data"));
            Assert.False(await IsAllowedAsync(connection, $"delete from {service.Name}.mt_events"));
            Assert.False(await IsAllowedAsync(connection, "delete from blobs.pieces"));
            Assert.False(await IsAllowedAsync(connection, "delete from blobs.repairs"));
            Assert.Equal(
                service.Role == Role.Portal,
                await IsAllowedAsync(connection, "select from access.mt_doc_person")
            );
            foreach (var other in Roles.All.Where(other => other != service))
                Assert.False(await IsAllowedAsync(connection, $"select from {other.Name}.mt_events"));
        }
    }

    [Fact]
    public async Task The_shared_role_keeps_its_rights_until_the_services_have_their_own()
    {
        var variables = servers.DatabaseSettingsFor(await servers.ResetAsync(migrated: false));
        var shared = variables["MPI_POSTGRES"]!;
        const string Append = "insert into ingestion.mt_events select * from ingestion.mt_events";
        string[] writes =
        [
            Append,
            "delete from access.mt_doc_person",
            "insert into blobs.pieces select * from blobs.pieces",
        ];

        var asInVersion1 = new Settings(name =>
            name is "MPI_POSTGRES" or "MPI_POSTGRES_OWNER" ? variables[name] : null
        );
        await Roles.MigrateAsync(asInVersion1, TestTimeout.Token);
        foreach (var statement in writes)
            Assert.True(await IsAllowedAsync(shared, statement), statement);

        await Roles.MigrateAsync(new Settings(variables.GetValueOrDefault), TestTimeout.Token);
        foreach (var statement in writes)
            Assert.False(await IsAllowedAsync(shared, statement), statement);

        Assert.True(await IsAllowedAsync(shared, "select from ingestion.mt_events"));
        Assert.True(await IsAllowedAsync(variables[Settings.PostgresSettingOf(Role.Ingestion)]!, Append));
    }

    private static async Task<bool> IsAllowedAsync(string connection, string statement)
    {
        try
        {
            await Sql.ExecuteAsync(connection, statement);
            return true;
        }
        catch (PostgresException e) when (e.SqlState == PostgresErrorCodes.InsufficientPrivilege)
        {
            return false;
        }
    }
}
