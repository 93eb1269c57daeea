using Marten;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>
/// Base class for a pipeline stage: a service that keeps one stream per manager, and appends one event to it for each
/// of that manager's journal entries.
/// </summary>
/// <param name="eventName">The name under which Marten stores <typeparamref name="TEvent"/>.</param>
internal abstract class StageService<TState, TInput, TEvent>(Role role, string eventName) : ServiceDefinition(role)
    where TState : IDecider<TState, TInput, TEvent>, new()
    where TInput : class, IStageEvent
    where TEvent : class, IStageEvent
{
    public override IEnumerable<Type> Consumers =>
        Topology
            .EventsConsumedBy(Role)
            .Select(message =>
                typeof(Consumer<>).MakeGenericType(typeof(TState), typeof(TInput), typeof(TEvent), message)
            );

    public override void ConfigureStore(StoreOptions options) => options.Events.MapEventType<TEvent>(eventName);

    public override void AddServices(IServiceCollection services, Settings settings) =>
        services
            .AddStreams<TState>((state, stored) => state.Evolve((TEvent)stored))
            .AddInbox<Inbox<TState, TInput, TEvent>>();

    private sealed class Consumer<TMessage>(Inbox<TState, TInput, TEvent> inbox) : IConsumer<TMessage>
        where TMessage : class, TInput
    {
        public Task Consume(ConsumeContext<TMessage> context) =>
            inbox.ProcessAsync(context.Message, context.CancellationToken);
    }
}
