using Marten;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Mpi.Hosting;

/// <summary>
/// Describes one service: its consumers, event types, dependencies and routes. <see cref="ServiceHost"/> supplies
/// everything that the services have in common.
/// </summary>
internal abstract class ServiceDefinition(Role role)
{
    public Role Role => role;

    /// <summary>The name of the service's PostgreSQL schema, also used in the names of its queues.</summary>
    public string Name => Topology.NameOf(role);

    /// <summary>The MassTransit consumers on the service's event queue.</summary>
    public abstract IEnumerable<Type> Consumers { get; }

    /// <summary>
    /// The MassTransit consumers on the service's request queue. Requests have their own queue so that a long
    /// calculation does not delay a response.
    /// </summary>
    public virtual IEnumerable<Type> Responders => [];

    /// <summary>
    /// The upstream services that are asked to resend their events when this service's schema is empty.
    /// </summary>
    public IEnumerable<Role> UpstreamServices => Topology.UpstreamOf(role);

    /// <summary>
    /// Registers the service's event and document types with Marten. Their names are stored and must not change.
    /// </summary>
    public abstract void ConfigureStore(StoreOptions options);

    public abstract void AddServices(IServiceCollection services, Settings settings);

    public virtual void MapRoutes(WebApplication app) { }

    /// <summary>The message to publish to the other services for a stored event, or null if there is none.</summary>
    public virtual object? MessageFor(object stored) => stored;

    /// <summary>Returns the function that gives the message for a stored event when all events are sent again.</summary>
    public virtual Task<Func<object, object?>> PrepareResendAsync(
        IQuerySession session,
        CancellationToken cancellationToken
    ) => Task.FromResult<Func<object, object?>>(MessageFor);

    /// <summary>SQL that every migration runs once the schema is up to date. It must be safe to repeat.</summary>
    public virtual string? DataMigration => null;

    /// <summary>
    /// Whether the service has stored nothing, and so must be rebuilt from its <see cref="UpstreamServices"/>.
    /// </summary>
    public virtual async Task<bool> IsEmptyAsync(IQuerySession session, CancellationToken cancellationToken) =>
        !await session
            .Events.QueryAllRawEvents()
            .AnyAsync(stored => stored.StreamKey != TombstoneEvents.StreamKey, cancellationToken);
}
