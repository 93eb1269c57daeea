using JasperFx;
using Marten;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>
/// Creates or upgrades the database schemas as their owner. The services' role is allowed to add events and blobs, but
/// not to update or delete them.
/// </summary>
internal static class Migration
{
    public static async Task RunAsync(
        IEnumerable<ServiceDefinition> services,
        string ownerConnection,
        string servicesRole,
        CancellationToken cancellationToken
    )
    {
        await using var database = MartenSetup.Connect(ownerConnection, "migration");
        var role = new NpgsqlCommandBuilder().QuoteIdentifier(servicesRole);
        await ExecuteAsync(
            $"""
            {PostgresBlobStore.Schema}
            grant usage on schema blobs to {role};
            grant select, insert on blobs.pieces to {role};
            """
        );

        foreach (var service in services)
        {
            await using var store = DocumentStore.For(options =>
            {
                options.Connection(database);
                MartenSetup.Configure(options, service);
                // The subscription is registered only so that the schema matches the service's. It never runs here.
                options.Projections.Subscribe(new OutboxPublisher(service, publisher: null!, blobs: null!));
            });
            await store.Storage.ApplyAllConfiguredChangesToDatabaseAsync(AutoCreate.CreateOrUpdate);

            // The grants and revocations run as one command, and so in one transaction. The role is never able to
            // change events, even briefly.
            var schemas = string.Join(", ", store.Storage.AllSchemaNames());
            await ExecuteAsync(
                $"""
                grant usage on schema {schemas} to {role};
                grant usage, select on all sequences in schema {schemas} to {role};
                grant select, insert, update, delete on all tables in schema {schemas} to {role};
                revoke update, delete on {service.Name}.mt_events from {role};
                revoke delete on {service.Name}.mt_streams from {role};
                """
            );
        }

        async Task ExecuteAsync(string sql)
        {
            await using var command = database.CreateCommand(sql);
            await command.ExecuteNonQueryAsync(cancellationToken);
        }
    }
}
