using JasperFx;
using JasperFx.Events;
using JasperFx.Events.Daemon;
using Marten;
using Mpi.Storage;
using Npgsql;
using Weasel.Core;

namespace Mpi.Hosting;

/// <summary>How every service uses PostgreSQL and Marten.</summary>
internal static class MartenSetup
{
    private const int ConnectionsPerService = 20;

    public static NpgsqlDataSource Connect(string connectionString, string application)
    {
        var settings = Parse(connectionString);
        (settings.ApplicationName, settings.MaxPoolSize) = (
            $"mpi-{application}",
            Math.Min(settings.MaxPoolSize, ConnectionsPerService)
        );
        settings.MaxAutoPrepare = 128;
        return new NpgsqlDataSourceBuilder(settings.ConnectionString) { Name = application }.Build();
    }

    public static string UserOf(string connectionString) => Parse(connectionString).Username!;

    public static void Configure(StoreOptions options, ServiceDefinition service)
    {
        options.DatabaseSchemaName = service.Name;
        options.UseSystemTextJsonForSerialization(casing: Casing.CamelCase, configure: json => Json.Configure(json));

        // Only the owner's role may change a schema. See Migration.
        options.AutoCreateSchemaObjects = AutoCreate.None;

        options.Events.StreamIdentity = StreamIdentity.AsString;
        options.Events.MetadataConfig.HeadersEnabled = true;
        options.Events.UseListenNotifyForEventAppends = true;
        options.Events.UseAdvisoryLockTransaction = false;
        options.Projections.AsyncMode = DaemonMode.HotCold;
        options.Projections.FastPollingTime = TimeSpan.FromMilliseconds(25);
        options.Projections.SlowPollingTime = TimeSpan.FromMilliseconds(250);
        options.Projections.LeadershipPollingTime = 1000;
        options.Projections.HealthCheckPollingTime = TimeSpan.FromSeconds(1);

        // Marten would skip an event that it cannot relay, and the outcome would be lost.
        options.Projections.Errors.SkipApplyErrors = false;
        options.Projections.Errors.SkipSerializationErrors = false;
        options.Projections.Errors.SkipUnknownEvents = false;

        options.Schema.For<Snapshot>().DocumentAlias("snapshot");
        options.Schema.For<InboxMessage>().DocumentAlias("parked");
        service.ConfigureStore(options);
    }

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        try
        {
            if (new NpgsqlConnectionStringBuilder(connectionString) is { Host: not null, Username: not null } settings)
                return settings;
        }
        catch (ArgumentException)
        {
            // Its message could quote the password.
        }

        throw new SettingException(
            "Give PostgreSQL's connection string as Host=...;Database=...;Username=...;Password=..."
        );
    }
}
