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

/// <summary>Runs one service: its store, bus, relay and health routes.</summary>
internal static partial class ServiceHost
{
    /// <summary>Runs until cancelled. A service that stops itself, as the <see cref="RecoveryMonitor"/> may, is started afresh.</summary>
    public static async Task RunAsync(ServiceDefinition service, Settings settings, CancellationToken cancellationToken)
    {
        while (!cancellationToken.IsCancellationRequested)
            await RunOnceAsync(service, settings, cancellationToken);
    }

    /// <remarks>A method of its own, because MassTransit keeps its logger in the async context, which must end with the host.</remarks>
    private static async Task RunOnceAsync(
        ServiceDefinition service,
        Settings settings,
        CancellationToken cancellationToken
    )
    {
        await using var app = Build(service, settings);
        var store = (DocumentStore)app.Services.GetRequiredService<IDocumentStore>();
        try
        {
            await WaitForServersAsync(app, service, cancellationToken);
            await app.StartAsync(cancellationToken);
            await app.WaitForShutdownAsync(cancellationToken);
        }
        catch (OperationCanceledException)
        {
            // Told to stop while it was starting.
            await app.StopAsync(CancellationToken.None);
        }
        finally
        {
            // Marten never closes the connection on which it listens for events, so each fresh start would leave one open.
            (store.Options.Projections.Wakeup as IDisposable)?.Dispose();
        }
    }

    public static WebApplication Build(ServiceDefinition service, Settings settings)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseKestrelCore().UseUrls(settings.Urls);
        builder
            .Logging.AddSimpleConsole(console =>
                (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (
                    true,
                    true,
                    "yyyy-MM-dd HH:mm:ss'Z' "
                )
            )
            .SetMinimumLevel(
                Enum.TryParse<LogLevel>(settings.Optional("MPI_LOG"), ignoreCase: true, out var level)
                    ? level
                    : LogLevel.Warning
            );

        // Signals belong to the process, which may hold several services.
        builder.Services.AddSingleton<IHostLifetime, QuietLifetime>().AddRoutingCore();
        builder.Services.AddSingleton(service).AddSingleton(settings).AddSingleton(settings.Clock);
        builder
            .Services.AddSingleton(_ => MartenSetup.Connect(settings.Postgres, service.Name))
            .AddSingleton<PostgresBlobStore>();
        builder.Services.AddSingleton<BlobStore>(provider => provider.GetRequiredService<PostgresBlobStore>());
        builder.Services.AddSingleton<Broker>().AddSingleton<MessagePublisher>().AddSingleton<OutboxProgress>();
        builder.Services.AddBus(service, settings);
        builder
            .Services.AddMarten(options => MartenSetup.Configure(options, service))
            .UseNpgsqlDataSource()
            .AddSubscriptionWithServices<OutboxPublisher>(ServiceLifetime.Singleton, relay =>
                relay.Name = OutboxPublisher.StoredName
            )
            .AddAsyncDaemon(DaemonMode.HotCold);
        builder
            .Services.AddHostedService<OutboxRestarter>()
            .AddHostedService<RecoveryMonitor>()
            .AddHealthChecks()
            .AddCheck<OutboxProgress>("relay");
        service.AddServices(builder.Services, settings);

        var app = builder.Build();
        app.MapHealthChecks("/health/live", new HealthCheckOptions { Predicate = _ => false }).AllowAnonymous();
        app.MapHealthChecks("/health/ready").AllowAnonymous();
        service.MapRoutes(app);
        return app;
    }

    /// <summary>Every queue is declared before anything is published, because the broker drops a message that no queue wants.</summary>
    private static async Task WaitForServersAsync(
        WebApplication app,
        ServiceDefinition service,
        CancellationToken cancellationToken
    )
    {
        var patience = new ResiliencePipelineBuilder()
            .AddRetry(
                new RetryStrategyOptions
                {
                    ShouldHandle = new PredicateBuilder().Handle<NpgsqlException>().Handle<Exception>(Broker.IsAway),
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

        await patience.ExecuteAsync(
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

    internal sealed class QuietLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
