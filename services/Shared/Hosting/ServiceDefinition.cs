using Marten;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>What sets one service apart. <see cref="ServiceHost"/> supplies all that they have in common.</summary>
internal abstract class ServiceDefinition(Role role)
{
    public Role Role => role;

    /// <summary>The name of its PostgreSQL schema, and the stem of its queues' names.</summary>
    public string Name => Topology.NameOf(role);

    /// <summary>The consumers of its queue of outcomes.</summary>
    public abstract IEnumerable<Type> Consumers { get; }

    /// <summary>The consumers of its queue of requests, which is apart so that a long calculation delays no answer.</summary>
    public virtual IEnumerable<Type> Responders => [];

    /// <summary>The services whose outcomes it asks for again when it finds itself empty.</summary>
    public IEnumerable<Role> Sources => Topology.UpstreamOf(role);

    /// <summary>Names its events and documents. The names are stored, so they never change.</summary>
    public abstract void ConfigureStore(StoreOptions options);

    public abstract void AddServices(IServiceCollection services, Settings settings);

    public virtual void MapRoutes(WebApplication app) { }

    /// <summary>The message that tells the other services of a stored event, if any does.</summary>
    public virtual object? MessageFor(object stored) => stored;

    /// <summary>The message that tells subscribers of a stored event, if any does. It is never part of a resend.</summary>
    public virtual IndexPublished? AnnouncementFor(object stored, BlobStore blobs) => null;

    public virtual async Task<bool> IsEmptyAsync(IQuerySession session, CancellationToken cancellationToken) =>
        !await session
            .Events.QueryAllRawEvents()
            .AnyAsync(stored => stored.StreamKey != TombstoneCleanup.Stream, cancellationToken);
}
