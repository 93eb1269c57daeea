using Marten;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;
using Mpi.Publication.Domain;

namespace Mpi.Publication.Host;

/// <summary>
/// Configures the Publication service. It keeps a single event stream, so that journal entries and approvals have one
/// order.
/// </summary>
internal sealed class PublicationService() : ServiceDefinition(Role.Publication)
{
    public const string Stream = "publication";

    // The stored names of the events that are queried by type.
    public const string ReleaseApprovedName = "release-approved";
    public const string ReleaseRestoredName = "release-restored";
    public const string SigningChangedName = "signing-changed";

    public override IEnumerable<Type> Consumers => [typeof(DraftingConsumer)];

    public override IEnumerable<Type> Responders =>
        [
            typeof(ApprovalResponder),
            typeof(RestorationResponder),
            typeof(ResultsResponder),
            typeof(KeyRotationResponder),
        ];

    public override void ConfigureStore(StoreOptions options)
    {
        options.Events.MapEventType<DraftsPrepared>("drafts-prepared");
        options.Events.MapEventType<ReleaseApproved>(ReleaseApprovedName);
        options.Events.MapEventType<ReleaseRestored>(ReleaseRestoredName);
        options.Events.MapEventType<SigningChanged>(SigningChangedName);
        options.Schema.For<AnnouncementProgress>().DocumentAlias("announcement");
    }

    public override void AddServices(IServiceCollection services, Settings settings)
    {
        // Reading the keys now stops the service at once if the setting is invalid.
        ReleaseSignerFactory.ReadPrivateKeys(settings);

        var wakeup = new ApprovalWakeup();
        services.AddSingleton(wakeup).ConfigureMarten(options => options.Listeners.Add(wakeup));
        services
            .AddStreams<PublicationState>(
                (state, stored) =>
                    stored switch
                    {
                        ReleaseApproved approval => state.Evolve(approval),
                        ReleaseRestored restored => state.Evolve(restored.Approval),
                        SigningChanged => state,
                        _ => state.Evolve((DraftsPrepared)stored),
                    }
            )
            .AddInbox<Inbox<PublicationState, MandatesClassified, DraftsPrepared>>()
            .AddSingleton<ReleaseSignerFactory>()
            .AddHostedService<SigningInitializer>()
            .AddHostedService<ReleaseAnnouncer>();
    }

    /// <remarks>Keys do not count, because a service that has lost its schema restores them before anything else.</remarks>
    public override async Task<bool> IsEmptyAsync(IQuerySession session, CancellationToken cancellationToken) =>
        !await session
            .Events.QueryAllRawEvents()
            .AnyAsync(
                stored => stored.StreamKey == Stream && stored.EventTypeName != SigningChangedName,
                cancellationToken
            );

    public override object MessageFor(object stored) => (stored as ReleaseRestored)?.Approval ?? stored;

    /// <remarks>
    /// In version 1.0.0 the outbox also delivered releases to subscribers. Public delivery starts from where the outbox had
    /// reached, so that an upgrade neither repeats a release nor leaves one out.
    /// </remarks>
    public override string DataMigration =>
        $"""
            insert into publication.mt_doc_announcement (id, data)
            select '{AnnouncementProgress.OnlyId}',
                jsonb_build_object('id', '{AnnouncementProgress.OnlyId}', 'lastEvent', coalesce(max(last_seq_id), 0))
            from publication.mt_event_progression where name like '{OutboxPublisher.StoredName}:%'
            on conflict do nothing
            """;

    private sealed class DraftingConsumer(Inbox<PublicationState, MandatesClassified, DraftsPrepared> inbox)
        : IConsumer<MandatesClassified>
    {
        public Task Consume(ConsumeContext<MandatesClassified> context) =>
            inbox.ProcessAsync(context.Message, Stream, context.Message.Entry.Number - 1, context.CancellationToken);
    }
}
