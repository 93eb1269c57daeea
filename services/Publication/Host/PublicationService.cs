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

    public override IEnumerable<Type> Consumers => [typeof(DraftingConsumer)];

    public override IEnumerable<Type> Responders =>
        [typeof(ApprovalResponder), typeof(RestorationResponder), typeof(ResultsResponder)];

    public override void ConfigureStore(StoreOptions options)
    {
        options.Events.MapEventType<DraftsPrepared>("drafts-prepared");
        options.Events.MapEventType<ReleaseApproved>("release-approved");
        options.Events.MapEventType<ReleaseRestored>("release-restored");
        options.Schema.For<AnnouncementProgress>().DocumentAlias("announcement");
    }

    public override void AddServices(IServiceCollection services, Settings settings) =>
        services
            .AddStreams<PublicationState>(
                (state, stored) =>
                    stored switch
                    {
                        ReleaseApproved approval => state.Evolve(approval),
                        ReleaseRestored restored => state.Evolve(restored.Approval),
                        _ => state.Evolve((DraftsPrepared)stored),
                    }
            )
            .AddInbox<Inbox<PublicationState, MandatesClassified, DraftsPrepared>>()
            .AddHostedService<ReleaseAnnouncer>();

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
