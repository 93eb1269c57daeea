using JasperFx;
using JasperFx.Events;
using Marten;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>How every service uses PostgreSQL and Marten.</summary>
internal static class Storage
{
    private const int ConnectionsPerService = 20;

    public static NpgsqlDataSource Connect(string connectionString, string application)
    {
        try
        {
            var settings = new NpgsqlConnectionStringBuilder(connectionString) { ApplicationName = $"mpi-{application}" };
            settings.MaxPoolSize = Math.Min(settings.MaxPoolSize, ConnectionsPerService);
            return new NpgsqlDataSourceBuilder(settings.ConnectionString) { Name = application }.Build();
        }
        catch (ArgumentException)
        {
            throw new SettingException("Give PostgreSQL's connection string as Host=...;Database=...;Username=...;Password=...");
        }
    }

    public static void Configure(StoreOptions options, Service service)
    {
        options.DatabaseSchemaName = service.Name;
        options.UseSystemTextJsonForSerialization(configure: json => Json.Configure(json));

        // Only the owner's role may change a schema. See Migration.
        options.AutoCreateSchemaObjects = AutoCreate.None;

        options.Events.StreamIdentity = StreamIdentity.AsString;
        options.Events.MetadataConfig.HeadersEnabled = true;
        options.Events.UseListenNotifyForEventAppends = true;
        options.Events.UseAdvisoryLockTransaction = false;
        options.Projections.FastPollingTime = TimeSpan.FromMilliseconds(25);
        options.Projections.SlowPollingTime = TimeSpan.FromMilliseconds(250);
        options.Projections.LeadershipPollingTime = 1000;

        // Marten would skip an event that it cannot relay, and the outcome would be lost.
        options.Projections.Errors.SkipApplyErrors = false;
        options.Projections.Errors.SkipSerializationErrors = false;
        options.Projections.Errors.SkipUnknownEvents = false;

        options.Schema.For<Snapshot>().DocumentAlias("snapshot");
        options.Schema.For<Parked>().DocumentAlias("parked");
        service.ConfigureStore(options);
    }
}
