using Marten;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Publication.Host;

/// <summary>
/// Configures the Publication service. It keeps a single event stream, so that journal entries and approvals have one
/// order.
/// </summary>
internal sealed class PublicationService() : ServiceDefinition(Role.Publication)
{
    public const string Stream = "publication";

    public override IEnumerable<Type> Consumers => [typeof(DraftingConsumer)];

    public override IEnumerable<Type> Responders => [typeof(ApprovalResponder), typeof(RestorationResponder)];

    public override void ConfigureStore(StoreOptions options)
    {
        options.Events.MapEventType<DraftsPrepared>("drafts-prepared");
        options.Events.MapEventType<ReleaseApproved>("release-approved");
        options.Events.MapEventType<ReleaseRestored>("release-restored");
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
            .AddSingleton<Inbox<PublicationState, MandatesClassified, DraftsPrepared>>();

    public override object MessageFor(object stored) => (stored as ReleaseRestored)?.Approval ?? stored;

    public override IndexPublished? SubscriberMessageFor(object stored, BlobStore blobs) =>
        stored is ReleaseApproved approval ? PublicRelease.Of(approval.Release, blobs) : null;

    private sealed class DraftingConsumer(Inbox<PublicationState, MandatesClassified, DraftsPrepared> inbox)
        : IConsumer<MandatesClassified>
    {
        public Task Consume(ConsumeContext<MandatesClassified> context) =>
            inbox.ProcessAsync(context.Message, Stream, context.Message.Entry.Number - 1, context.CancellationToken);
    }
}
