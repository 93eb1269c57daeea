using JasperFx.Events.Daemon;
using Marten;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Mpi.Storage;
using Npgsql;
using Polly;
using Polly.Retry;

namespace Mpi.Hosting;

/// <summary>
/// Builds and runs one service with its event store, message bus, outbox publisher and health checks.
/// </summary>
internal static partial class ServiceHost
{
    /// <summary>
    /// Runs the service until cancelled. If it stops itself, as <see cref="RecoveryMonitor"/> can make it do, a new
    /// host is built and started.
    /// </summary>
    public static async Task RunAsync(ServiceDefinition service, Settings settings, CancellationToken cancellationToken)
    {
        while (!cancellationToken.IsCancellationRequested)
            await RunOnceAsync(service, settings, cancellationToken);
    }

    /// <remarks>
    /// This must stay a separate async method. MassTransit keeps its logger in the async context, which has to end with
    /// the host.
    /// </remarks>
    private static async Task RunOnceAsync(
        ServiceDefinition service,
        Settings settings,
        CancellationToken cancellationToken
    )
    {
        await using var app = Build(service, settings);

        try
        {
            await WaitForServersAsync(app, service, cancellationToken);
            await app.StartAsync(cancellationToken);
            await app.WaitForShutdownAsync(cancellationToken);
        }
        catch (OperationCanceledException)
        {
            // The service was cancelled while it was starting.
            await app.StopAsync(CancellationToken.None);
        }
    }

    public static WebApplication Build(ServiceDefinition service, Settings settings)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseKestrelCore().UseUrls(settings.Urls);
        ConfigureLogging(builder.Logging, settings);

        var services = builder.Services;
        services.AddSingleton<IHostLifetime, NoSignalsLifetime>().AddRoutingCore();
        services.AddSingleton(service).AddSingleton(settings).AddSingleton(settings.Clock);

        services.AddSingleton(_ =>
            MartenSetup.Connect(settings.PostgresFor(service.Role), service.Name, settings.FailoverTime)
        );
        services.AddSingleton<PostgresBlobStore>();
        services.AddSingleton<BlobStore>(provider => provider.GetRequiredService<PostgresBlobStore>());

        services.AddSingleton<Broker>().AddSingleton<MessagePublisher>().AddSingleton<OutboxProgress>();
        services.AddSingleton<BrokerManagement>().AddSingleton<FailedEntries>().AddHostedService<ServiceGauges>();
        services.AddBus(service, settings);
        AddEventStoreWithOutbox(services, service);
        service.AddServices(services, settings);

        var app = builder.Build();
        app.MapHealthChecks("/health/live", new HealthCheckOptions { Predicate = _ => false }).AllowAnonymous();
        app.MapHealthChecks("/health/ready").AllowAnonymous();
        service.MapRoutes(app);
        return app;
    }

    private static void ConfigureLogging(ILoggingBuilder logging, Settings settings)
    {
        logging.AddSimpleConsole(console =>
        {
            console.SingleLine = true;
            console.UseUtcTimestamp = true;
            console.TimestampFormat = "yyyy-MM-dd HH:mm:ss'Z' ";
        });

        var hasLevel = Enum.TryParse<LogLevel>(settings.Optional("MPI_LOG"), ignoreCase: true, out var level);
        logging.SetMinimumLevel(hasLevel ? level : LogLevel.Warning);
    }

    private static void AddEventStoreWithOutbox(IServiceCollection services, ServiceDefinition service)
    {
        // In HotCold mode, one replica publishes the outbox and the others stand by.
        services
            .AddMarten(options => MartenSetup.Configure(options, service))
            .UseNpgsqlDataSource()
            .AddSubscriptionWithServices<OutboxPublisher>(ServiceLifetime.Singleton, subscription =>
                subscription.Name = OutboxPublisher.StoredName
            )
            .AddAsyncDaemon(DaemonMode.HotCold);
        services.AddHostedService<OutboxRestarter>();
        services.AddHostedService<RecoveryMonitor>();
        services.AddHostedService<RefillRequester>();
        services.AddHealthChecks().AddCheck<OutboxProgress>("relay");
    }

    /// <summary>
    /// Waits until PostgreSQL has the service's schema and RabbitMQ has every queue. Queues are declared before
    /// anything is published, because RabbitMQ drops a message that has no bound queue.
    /// </summary>
    private static async Task WaitForServersAsync(
        WebApplication app,
        ServiceDefinition service,
        CancellationToken cancellationToken
    )
    {
        var retryForever = new ResiliencePipelineBuilder()
            .AddRetry(
                new RetryStrategyOptions
                {
                    ShouldHandle = new PredicateBuilder()
                        .Handle<NpgsqlException>()
                        .Handle<Exception>(Broker.IsUnavailable),
                    MaxRetryAttempts = int.MaxValue,
                    BackoffType = DelayBackoffType.Exponential,
                    Delay = TimeSpan.FromMilliseconds(250),
                    MaxDelay = TimeSpan.FromSeconds(5),
                    OnRetry = attempt =>
                    {
                        LogWaiting(app.Logger, service.Name, attempt.Outcome.Exception?.GetBaseException().Message);
                        return default;
                    },
                }
            )
            .Build();

        await retryForever.ExecuteAsync(
            async token =>
            {
                await app.Services.GetRequiredService<OutboxProgress>().ReadAsync(token);
                await app.Services.GetRequiredService<Broker>().DeclareAsync(token);
            },
            cancellationToken
        );
    }

    [LoggerMessage(LogLevel.Warning, "{Service} is waiting for PostgreSQL, RabbitMQ or `mpi migrate`: {Cause}")]
    private static partial void LogWaiting(ILogger logger, string service, string? cause);
}
