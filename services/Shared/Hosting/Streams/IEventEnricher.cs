using Marten;

namespace Mpi.Hosting;

/// <summary>
/// Completes each event just before it is stored, with something that a pure decision cannot supply, such as a signature.
/// </summary>
/// <remarks>The event has already been applied to the stream's state, so what is added must not affect that state.</remarks>
internal interface IEventEnricher
{
    /// <returns>The event to store. If this throws, nothing is stored.</returns>
    Task<object> EnrichAsync(object decided, IQuerySession session, CancellationToken cancellationToken);
}
