using JasperFx;
using JasperFx.Events;
using JasperFx.Events.Daemon;
using Marten;
using Mpi.Storage;
using Npgsql;
using Weasel.Core;

namespace Mpi.Hosting;

/// <summary>The PostgreSQL connection pool and the Marten configuration that every service uses.</summary>
internal static class MartenSetup
{
    private const int ConnectionsPerService = 20;

    /// <param name="failoverTime">If given, PostgreSQL ends any session that is silent for this long.</param>
    public static NpgsqlDataSource Connect(string connectionString, string application, TimeSpan? failoverTime = null)
    {
        var settings = Parse(connectionString);
        settings.ApplicationName = $"mpi-{application}";
        settings.MaxPoolSize = Math.Min(settings.MaxPoolSize, ConnectionsPerService);
        settings.MaxAutoPrepare = 128;
        if (failoverTime is { } limit)
        {
            // A live process keeps its sessions busy. A frozen or lost one cannot, and so gives up its locks. TCP keepalives would
            // not do: the kernel answers them even for a process that has been stopped.
            var milliseconds = (int)limit.TotalMilliseconds;
            settings.KeepAlive = Math.Max(1, (int)limit.TotalSeconds / 4);
            settings.Options =
                $"-c idle_session_timeout={milliseconds} -c idle_in_transaction_session_timeout={milliseconds} "
                + $"-c tcp_user_timeout={milliseconds} {settings.Options}";
        }

        return new NpgsqlDataSourceBuilder(settings.ConnectionString) { Name = application }.Build();
    }

    public static void Configure(StoreOptions options, ServiceDefinition service)
    {
        options.DatabaseSchemaName = service.Name;
        options.UseSystemTextJsonForSerialization(casing: Casing.CamelCase, configure: json => Json.Configure(json));

        // Services never change the schema. Migration does that, using the owner's database role.
        options.AutoCreateSchemaObjects = AutoCreate.None;

        options.Events.StreamIdentity = StreamIdentity.AsString;
        options.Events.MetadataConfig.HeadersEnabled = true;

        options.Events.UseAdvisoryLockTransaction = false;
        var wakeup = new OutboxWakeup();
        options.Listeners.Add(wakeup);
        options.Projections.Wakeup = wakeup;
        options.Projections.AsyncMode = DaemonMode.HotCold;
        options.Projections.FastPollingTime = TimeSpan.FromMilliseconds(25);
        options.Projections.SlowPollingTime = TimeSpan.FromMilliseconds(250);
        options.Projections.LeadershipPollingTime = 1000;
        options.Projections.HealthCheckPollingTime = TimeSpan.FromSeconds(1);

        // By default, Marten skips an event that it cannot read or publish, and the other services would never receive
        // it.
        options.Projections.Errors.SkipApplyErrors = false;
        options.Projections.Errors.SkipSerializationErrors = false;
        options.Projections.Errors.SkipUnknownEvents = false;

        options.Schema.For<Snapshot>().DocumentAlias("snapshot");
        options.Schema.For<InboxMessage>().DocumentAlias("parked");
        options.Schema.For<KnownAbandonment>().DocumentAlias("abandonment");
        options.Schema.For<PendingRefill>().DocumentAlias("refill");
        service.ConfigureStore(options);
    }

    public static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        try
        {
            if (new NpgsqlConnectionStringBuilder(connectionString) is { Host: not null, Username: not null } settings)
                return settings;
        }
        catch (ArgumentException)
        {
            // Not rethrown, because the exception's message could contain the password.
        }

        throw new SettingException(
            "Give PostgreSQL's connection string as Host=...;Database=...;Username=...;Password=..."
        );
    }
}
