using System.Text.Json.Serialization;
using Marten;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// The portal service, which hosts the website and the HTTP API. It serves from its own read models, so published
/// figures stay available while other services are down.
/// </summary>
internal sealed class PortalService() : ServiceDefinition(Role.Portal)
{
    public override IEnumerable<Type> Consumers => [typeof(ReadModelConsumer)];

    public override IEnumerable<Type> Responders => [typeof(SigningRecordResponder)];

    public override void ConfigureStore(StoreOptions options)
    {
        // The portal stores no events. Registering one event type makes Marten create the event tables, so that the
        // shared hosting code can treat the portal like any other service.
        options.Events.AddEventType<Done>();
        options.Schema.For<EntryRow>().DocumentAlias("entry").Index(row => row.Manager!);
        options.Schema.For<ValidationResultsRow>().DocumentAlias("verdicts");
        options.Schema.For<ManagerResultsRow>().DocumentAlias("contribution");
        options.Schema.For<PendingDraftsRow>().DocumentAlias("board");
        options.Schema.For<ReleaseRow>().DocumentAlias("release");
        options.Schema.For<SigningRow>().DocumentAlias("signing");
        options.Schema.For<Webhook>().DocumentAlias("webhook").DatabaseSchemaName(AccessRegistration.Schema);
        options.Schema.For<SubscriberLogin>().DocumentAlias("subscriber").DatabaseSchemaName(AccessRegistration.Schema);
        options.Schema.For<IntegrityReport>().DocumentAlias("integrity");
        options.ConfigureAccessDocuments();
    }

    public override void AddServices(IServiceCollection services, Settings settings)
    {
        services
            .ConfigureHttpJsonOptions(http =>
                Json.Configure(http.SerializerOptions).RespectRequiredConstructorParameters = true
            )
            .ConfigureHttpJsonOptions(http => http.SerializerOptions.NumberHandling = JsonNumberHandling.Strict)
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .AddRouting()
            .AddAccess(settings)
            .AddApiDescription()
            .AddReviews()
            .AddAuditing(settings)
            .AddSingleton<ReadModelQueries>()
            .AddSingleton<JournalReader>()
            .AddSingleton<JournalCommandService>()
            .AddSingleton<ManagerDirectory>()
            .AddSingleton<QueryService>()
            .AddSingleton<Approvals>()
            .AddSingleton<SigningKeys>()
            .AddSingleton<Explanations>()
            .AddSingleton<MaintenanceService>()
            .AddSingleton<ErrorQueues>()
            .AddSingleton<FailureService>()
            .AddSingleton<IntegrityChecks>()
            .AddHostedService<IntegrityMonitor>()
            .AddSingleton<SubscriberLogins>()
            .AddHostedService<SubscriberLoginRestorer>()
            .AddSingleton(Destinations.From(settings))
            .AddSingleton<Webhooks>()
            .AddHostedService<WebhookDispatcher>();
        services.AddHostedService<QueueGauges>().AddPages();
        PublicCache.AddTo(services);
    }

    public override void MapRoutes(WebApplication app)
    {
        app.UsePublicAddress(app.Services.GetRequiredService<Settings>());
        app.Use(BrowserSecurity.AddHeadersAsync).Use(Problems.HandleErrorsAsync);
        app.UseAccess();
        app.UseOutputCache();
        app.MapPages();

        var api = app.MapApi();
        api.MapJournal();
        api.MapManagers();
        api.MapQueries();
        api.MapReleases();
        api.MapSigning();
        api.MapReviews();
        api.MapMaintenance();
        api.MapAccess();
        api.MapSubscribers();
        api.MapReports();
    }

    public override async Task<bool> IsEmptyAsync(IQuerySession session, CancellationToken cancellationToken) =>
        !await session.Query<EntryRow>().AnyAsync(row => row.Id == 1, cancellationToken);
}
