using Marten;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>
/// A service that keeps a stream for each manager, and appends one event to it for each of the manager's journal entries.
/// </summary>
/// <param name="eventName">The event's stored name.</param>
internal abstract class StageService<TLane, TInput, TEvent>(Role role, string eventName) : ServiceDefinition(role)
    where TLane : IDecider<TLane, TInput, TEvent>, new()
    where TInput : class, IStageEvent
    where TEvent : class, IStageEvent
{
    public override IEnumerable<Type> Consumers =>
        Topology
            .OutcomesFor(Role)
            .Select(message =>
                typeof(Consumer<>).MakeGenericType(typeof(TLane), typeof(TInput), typeof(TEvent), message)
            );

    public override void ConfigureStore(StoreOptions options) => options.Events.MapEventType<TEvent>(eventName);

    public override void AddServices(IServiceCollection services, Settings settings) =>
        services
            .AddStreams<TLane>((lane, stored) => lane.Evolve((TEvent)stored))
            .AddSingleton<Inbox<TLane, TInput, TEvent>>();

    private sealed class Consumer<TMessage>(Inbox<TLane, TInput, TEvent> inbox) : IConsumer<TMessage>
        where TMessage : class, TInput
    {
        public Task Consume(ConsumeContext<TMessage> context) =>
            inbox.TakeAsync(context.Message, context.CancellationToken);
    }
}
