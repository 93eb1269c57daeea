using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// The rate-limiting policies. GET and HEAD requests are not counted, so a policy can be applied to a whole page and
/// limit only its form posts.
/// </summary>
internal static class RateLimits
{
    /// <summary>Limits every form that takes a password, by IP address.</summary>
    public const string SignIn = nameof(SignIn);

    /// <summary>Limits uploads by user, or by IP address for an anonymous caller.</summary>
    public const string Uploads = nameof(Uploads);

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    public static IServiceCollection AddRateLimits(this IServiceCollection services, Settings settings)
    {
        var signInsPerMinute = settings.Count("MPI_SIGN_INS_PER_MINUTE", 20);
        var uploadsPerMinute = settings.Count("MPI_UPLOADS_PER_MINUTE", 60);
        return services.AddRateLimiter(options =>
        {
            options.AddPolicy(SignIn, http => Limit(http, AddressOf(http), signInsPerMinute));
            options.AddPolicy(Uploads, http =>
                Limit(http, Caller.From(http.User)?.Name ?? AddressOf(http), uploadsPerMinute)
            );
            options.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
            options.OnRejected = RejectAsync;
        });
    }

    // The slash keeps this key distinct from user names, which cannot contain one.
    private static string AddressOf(HttpContext http) => $"/{http.Connection.RemoteIpAddress}";

    private static RateLimitPartition<string> Limit(HttpContext http, string partitionKey, int permitLimit) =>
        http.Request.IsReadOnly()
            ? RateLimitPartition.GetNoLimiter("")
            : RateLimitPartition.GetFixedWindowLimiter(partitionKey, _ =>
                new() { PermitLimit = permitLimit, Window = Window }
            );

    private static async ValueTask RejectAsync(OnRejectedContext context, CancellationToken cancellationToken)
    {
        context.HttpContext.Response.Headers.RetryAfter = $"{Window.TotalSeconds}";
        await Problems.WriteAsync(
            context.HttpContext,
            StatusCodes.Status429TooManyRequests,
            "Too many requests. Try again in a minute."
        );
    }
}
