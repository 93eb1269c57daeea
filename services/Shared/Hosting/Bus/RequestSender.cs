using MassTransit;

namespace Mpi.Hosting;

/// <summary>Sends requests to a service's request queue, and responds to them, over MassTransit.</summary>
internal static class RequestSender
{
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(60);

    /// <exception cref="RequestException">
    /// The service failed or did not respond in time. A request that it has not read by then expires.
    /// </exception>
    public static async Task<Result<TResponse>> SendRequestAsync<TRequest, TResponse>(
        this IBus bus,
        Role role,
        TRequest request,
        CancellationToken cancellationToken,
        TimeSpan? timeout = null
    )
        where TRequest : class, IRequest<TResponse>
        where TResponse : class
    {
        var client = bus.CreateRequestClient<TRequest>(Topology.AddressOf(role), timeout ?? DefaultTimeout);
        return (await client.GetResponse<Result<TResponse>>(request, cancellationToken)).Message;
    }

    public static Task RespondWithResultAsync<TResponse>(
        this ConsumeContext<IRequest<TResponse>> context,
        Result<TResponse> result
    )
        where TResponse : class => context.RespondAsync(result);
}
