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
        var limit = timeout ?? DefaultTimeout;
        var client = bus.CreateRequestClient<TRequest>(Topology.AddressOf(role), limit);
        try
        {
            // MassTransit's own timeout does not cover the wait for a connection while the broker is down.
            var response = client.GetResponse<Result<TResponse>>(request, cancellationToken);
            return (await response.WaitAsync(limit, cancellationToken)).Message;
        }
        catch (TimeoutException e)
        {
            throw new RequestException($"The {Topology.NameOf(role)} service did not answer.", e);
        }
    }

    /// <returns>Null if the service fails, refuses or does not answer in time.</returns>
    public static async Task<TResponse?> TryRequestAsync<TRequest, TResponse>(
        this IBus bus,
        Role role,
        TRequest request,
        TimeSpan timeout,
        CancellationToken cancellationToken
    )
        where TRequest : class, IRequest<TResponse>
        where TResponse : class
    {
        try
        {
            return (await bus.SendRequestAsync<TRequest, TResponse>(role, request, cancellationToken, timeout)).Value;
        }
        catch (Exception e)
            when (e is MassTransitException or OperationCanceledException && !cancellationToken.IsCancellationRequested)
        {
            return null;
        }
    }

    public static Task RespondWithResultAsync<TResponse>(
        this ConsumeContext<IRequest<TResponse>> context,
        Result<TResponse> result
    )
        where TResponse : class => context.RespondAsync(result);
}
