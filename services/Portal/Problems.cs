using System.Text.Json;
using MassTransit;
using Microsoft.AspNetCore.Authentication;
using Mpi.Ingestion.Domain;
using Mpi.Storage;
using Npgsql;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Portal;

/// <summary>Every failure leaves the API as an RFC 9457 problem whose detail says what to do.</summary>
internal static class Problems
{
    public static IResult Of(int status, string detail) => Results.Problem(detail, statusCode: status);

    /// <summary>The value, so that a route's type says what it returns. A refusal leaves as a problem.</summary>
    public static async Task<T> OrRefusedAsync<T>(
        this Task<Result<T>> asked,
        int status = StatusCodes.Status422UnprocessableEntity
    )
        where T : class =>
        await asked is var answer && answer.Value is { } value
            ? value
            : throw new ProblemException(status, answer.Refusal!);

    /// <summary>Reads a month, quarter or release from a route or a query.</summary>
    public static T? Parse<T>(string? text)
        where T : struct, IWrittenAsText<T> =>
        text is null ? null : T.Read(text) ?? throw new BadHttpRequestException($"Give {T.Example}.");

    public static T Word<T>(string text)
        where T : struct, Enum =>
        Enum.GetValues<T>().Cast<T?>().FirstOrDefault(word => Names.Match($"{word}", text))
        ?? throw new BadHttpRequestException(
            $"Give one of {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}."
        );

    /// <summary>Answers with a problem on the API, and with the bare sentence to a browser.</summary>
    public static Task TellAsync(HttpContext http, int status, string detail) =>
        (http.Request.IsForApi() ? Of(status, detail) : Results.Text(detail, statusCode: status)).ExecuteAsync(http);

    public static async Task ExplainAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
            if (http.Request.IsForApi() && http.Response is { HasStarted: false, StatusCode: >= 400 and var status })
                await TellAsync(
                    http,
                    status,
                    "The API has no such route, method or content type. See /api/v1/openapi.json."
                );
        }
        catch (Exception e) when (!http.Response.HasStarted && For(e) is var (status, detail))
        {
            await (
                status == StatusCodes.Status403Forbidden && !http.Request.IsForApi()
                    ? http.ForbidAsync()
                    : TellAsync(http, status, detail)
            );
        }
    }

    /// <returns>Null for a failure that nobody foresaw.</returns>
    public static (int Status, string Detail)? For(Exception exception) =>
        exception switch
        {
            ProblemException problem => (problem.Status, problem.Message),
            BadHttpRequestException bad => (bad.StatusCode, (bad.InnerException as JsonException ?? exception).Message),
            NotSupportedException { Source: "System.Text.Json" } => (
                StatusCodes.Status400BadRequest,
                "Say what the input is, in its \"kind\"."
            ),
            DamagedBlobException => (StatusCodes.Status410Gone, exception.Message),
            RequestFaultException fault => (
                StatusCodes.Status502BadGateway,
                $"The service failed: {fault.Fault?.Exceptions.FirstOrDefault()?.Message}"
            ),
            RequestException or BrokerUnreachableException => (
                StatusCodes.Status503ServiceUnavailable,
                "A service did not answer. See `mpi status`, and look in `mpi history` before trying again."
            ),
            NpgsqlException => (
                StatusCodes.Status503ServiceUnavailable,
                "The portal cannot read its database. See `mpi status`."
            ),
            _ => null,
        };
}

/// <summary>Ends a request with a status and a sentence for the caller. A browser that is denied goes to /denied.</summary>
internal sealed class ProblemException(int status, string detail) : Exception(Names.Printable(detail))
{
    public int Status => status;

    public static ProblemException Denied(string detail) => new(StatusCodes.Status403Forbidden, detail);

    public static ProblemException NotFound(string detail) => new(StatusCodes.Status404NotFound, detail);

    public static ProblemException CatchingUp() =>
        new(
            StatusCodes.Status503ServiceUnavailable,
            "The portal is still catching up with the journal. Try again in a moment."
        );
}
