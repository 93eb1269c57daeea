using System.Text.Json;
using MassTransit;
using Microsoft.AspNetCore.Authentication;
using Mpi.Storage;
using Npgsql;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Portal;

/// <summary>
/// Converts failures to HTTP responses. The API reports every failure as an RFC 9457 problem whose detail says what to
/// do.
/// </summary>
internal static class Problems
{
    public const string DatabaseIsDown =
        "PostgreSQL does not answer the portal. Check that it is running and has disk space.";

    public static IResult Of(int status, string detail) => Results.Problem(detail, statusCode: status);

    /// <summary>
    /// Unwraps a result, so that a route's return type describes its successful response. A refusal is thrown as a
    /// <see cref="ProblemException"/>.
    /// </summary>
    public static async Task<T> OrThrowAsync<T>(this Task<Result<T>> pending)
        where T : class
    {
        var result = await pending;
        var status = result.Code switch
        {
            RefusalCode.NotFound => StatusCodes.Status404NotFound,
            RefusalCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status422UnprocessableEntity,
        };
        return result.Value ?? throw new ProblemException(status, result.Refusal!);
    }

    /// <summary>Parses a month, quarter or release id from a route or query value. Invalid text gives a 400.</summary>
    public static T? Parse<T>(string? text)
        where T : struct, IWrittenAsText<T> =>
        text is null ? null : T.Read(text) ?? throw new BadHttpRequestException($"Give {T.Example}.");

    /// <summary>Parses the name of an enum member, ignoring case. Any other text gives a 400.</summary>
    public static T ParseEnum<T>(string text)
        where T : struct, Enum =>
        Enum.GetValues<T>().Cast<T?>().FirstOrDefault(member => Names.Match($"{member}", text))
        ?? throw new BadHttpRequestException(
            $"Give one of {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}."
        );

    /// <summary>Writes an error response: a problem for an API request, and plain text for any other.</summary>
    public static Task WriteAsync(HttpContext http, int status, string detail) =>
        (http.Request.IsForApi() ? Of(status, detail) : Results.Text(detail, statusCode: status)).ExecuteAsync(http);

    /// <summary>
    /// Middleware that turns expected exceptions, and API errors that have no body, into error responses.
    /// </summary>
    public static async Task HandleErrorsAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
            if (http.Request.IsForApi() && http.Response is { HasStarted: false, StatusCode: >= 400 and var status })
                await WriteAsync(
                    http,
                    status,
                    "The API has no such route, method or content type. See /api/v1/openapi.json."
                );
        }
        catch (Exception e) when (!http.Response.HasStarted && FromException(e) is var (status, detail))
        {
            if (status == StatusCodes.Status403Forbidden && !http.Request.IsForApi())
                await http.ForbidAsync();
            else
                await WriteAsync(http, status, detail);
        }
    }

    /// <summary>Maps an exception to an HTTP status and a message for the caller.</summary>
    /// <returns>Null for an unexpected exception.</returns>
    public static (int Status, string Detail)? FromException(Exception exception) =>
        exception switch
        {
            ProblemException problem => (problem.Status, problem.Message),
            BadHttpRequestException bad => (bad.StatusCode, (bad.InnerException as JsonException ?? exception).Message),
            NotSupportedException { Source: "System.Text.Json" } => (
                StatusCodes.Status400BadRequest,
                "Give the type of the input in its \"kind\" property."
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
            NpgsqlException or { InnerException: NpgsqlException } => (
                StatusCodes.Status503ServiceUnavailable,
                DatabaseIsDown
            ),
            HttpRequestException => (
                StatusCodes.Status502BadGateway,
                $"RabbitMQ's management API failed: {exception.Message}"
            ),
            _ => null,
        };
}
