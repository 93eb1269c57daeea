using Marten;
using Microsoft.Extensions.DependencyInjection;

namespace Mpi.Hosting;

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
}
