using JasperFx;
using Marten;

namespace Mpi.Hosting;

/// <summary>Creates or upgrades the database schemas as their owner, and grants each service's role its rights.</summary>
internal static class Migration
{
    public static async Task RunAsync(
        IEnumerable<ServiceDefinition> services,
        Settings settings,
        CancellationToken cancellationToken
    )
    {
        var owner = settings.Required(
            "MPI_POSTGRES_OWNER",
            "the Npgsql connection string of the role that owns the schemas"
        );
        await using var database = MartenSetup.Connect(owner, "migration");
        var roles = new DatabaseRoles(database, settings);

        await ExecuteAsync(BlobPieces.Schema);
        foreach (var service in services)
        {
            await using var store = DocumentStore.For(options =>
            {
                options.Connection(database);
                MartenSetup.Configure(options, service);

                // The subscription is registered only so that the schema matches the service's. It never runs here.
                options.Projections.Subscribe(new OutboxPublisher(service, publisher: null!));
            });
            await store.Storage.ApplyAllConfiguredChangesToDatabaseAsync(AutoCreate.CreateOrUpdate);

            if (service.DataMigration is { } sql)
                await ExecuteAsync(sql);

            await roles.GrantAsync(service, store.Storage.AllSchemaNames(), cancellationToken);
        }

        async Task ExecuteAsync(string sql)
        {
            await using var command = database.CreateCommand(sql);
            await command.ExecuteNonQueryAsync(cancellationToken);
        }
    }
}
