using Marten;
using Microsoft.Extensions.DependencyInjection;

namespace Mpi.Hosting;

/// <summary>
/// Registers a <see cref="StreamRepository{TState}"/> with the function that applies an event to its state.
/// </summary>
internal static class StreamRegistration
{
    public static IServiceCollection AddStreams<TState>(
        this IServiceCollection services,
        Func<TState, object, TState> evolve
    )
        where TState : new() =>
        services.AddSingleton(provider => new StreamRepository<TState>(
            provider.GetRequiredService<IDocumentStore>(),
            evolve
        ));

    /// <summary>Registers a stage's inbox, and the worker that gets it past a failed entry.</summary>
    public static IServiceCollection AddInbox<TInbox>(this IServiceCollection services)
        where TInbox : class, IInbox =>
        services
            .AddSingleton<TInbox>()
            .AddSingleton<IInbox>(provider => provider.GetRequiredService<TInbox>())
            .AddHostedService<InboxMonitor>();
}
