using System.Text.Json;
using MassTransit;
using Mpi.Hosting;
using Npgsql;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Portal;

/// <summary>Every failure leaves the API as an RFC 9457 problem whose detail says what to do.</summary>
internal static class Problems
{
    public static IResult Of(int status, string detail) => Results.Problem(detail, statusCode: status);

    public static IResult NotFound(string detail) => Of(StatusCodes.Status404NotFound, Names.Printable(detail));

    public static IResult Refused(string detail) => Of(StatusCodes.Status422UnprocessableEntity, detail);

    public static IResult ToResult<T>(this Answer<T> answer) where T : class =>
        answer.Refusal is { } refusal ? Refused(refusal) : Results.Ok(answer.Value);

    /// <summary>Passes a request to the service that answers it.</summary>
    public static async Task<IResult> ForwardAsync<TRequest,
    TAnswer>(this IBus bus, Role role, TRequest request, CancellationToken cancellationToken)
        where TRequest : class, IRequest<TAnswer>
        where TAnswer : class => (await bus.AskAsync<TRequest, TAnswer>(role, request, cancellationToken)).ToResult();

    /// <summary>Reads a month, quarter or release from a route or a query.</summary>
    public static T? Parse<T>(string? text) where T : struct, IWrittenAsText<T> =>
        text is null ? null : T.Read(text) ?? throw new BadHttpRequestException($"Give {T.Example}.");

    public static T Word<T>(string text)
        where T : struct, Enum => Enum.GetValues<T>().Cast<T?>().FirstOrDefault(word => Names.Match($"{word}", text))
        ?? throw new BadHttpRequestException($"Give one of {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}.");

    public static async Task ExplainAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (Exception e) when (!http.Response.HasStarted && ProblemFor(e) is { } problem)
        {
            await problem.ExecuteAsync(http);
        }
    }

    private static IResult? ProblemFor(Exception exception) => exception switch
    {
        BadHttpRequestException bad => Of(bad.StatusCode, (bad.InnerException as JsonException ?? exception).Message),
        NotSupportedException { Source: "System.Text.Json" } =>
            Of(StatusCodes.Status400BadRequest, "Say what the input is, in its \"kind\"."),
        DamagedBlobException => Of(StatusCodes.Status410Gone, exception.Message),
        RequestFaultException fault =>
            Of(StatusCodes.Status502BadGateway, $"The service failed: {fault.Fault?.Exceptions.FirstOrDefault()?.Message}"),
        RequestException or BrokerUnreachableException => Of(
            StatusCodes.Status503ServiceUnavailable,
            "A service did not answer. See `mpi status`, and look in `mpi history` before trying again."),
        NpgsqlException => Of(StatusCodes.Status503ServiceUnavailable, "The portal cannot read its database. See `mpi status`."),
        _ => null,
    };
}
