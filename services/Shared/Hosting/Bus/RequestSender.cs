using MassTransit;

namespace Mpi.Hosting;

internal static class RequestSender
{
    private static readonly TimeSpan UsualPatience = TimeSpan.FromSeconds(60);

    /// <exception cref="RequestException">The service failed, or did not answer in time. An unread request then expires.</exception>
    public static async Task<Result<TAnswer>> AskAsync<TRequest, TAnswer>(
        this IBus bus,
        Role role,
        TRequest request,
        CancellationToken cancellationToken,
        TimeSpan? patience = null
    )
        where TRequest : class, IRequest<TAnswer>
        where TAnswer : class
    {
        var client = bus.CreateRequestClient<TRequest>(Topology.AddressOf(role), patience ?? UsualPatience);
        return (await client.GetResponse<Result<TAnswer>>(request, cancellationToken)).Message;
    }

    public static Task AnswerAsync<TAnswer>(this ConsumeContext<IRequest<TAnswer>> context, Result<TAnswer> answer)
        where TAnswer : class => context.RespondAsync(answer);
}
