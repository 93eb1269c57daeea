using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>Named limits. They count only requests that send something, so a whole page can carry one.</summary>
internal static class RateLimits
{
    /// <summary>By address, for every form that takes a password.</summary>
    public const string SignIn = nameof(SignIn);

    /// <summary>By person, or by address for an anonymous caller.</summary>
    public const string Uploads = nameof(Uploads);

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    public static IServiceCollection AddRateLimits(this IServiceCollection services, Settings settings)
    {
        var (signIns, uploads) = (
            settings.Count("MPI_SIGN_INS_PER_MINUTE", 20),
            settings.Count("MPI_UPLOADS_PER_MINUTE", 60)
        );
        return services.AddRateLimiter(options =>
        {
            options.AddPolicy(SignIn, http => Limit(http, AddressOf(http), signIns));
            options.AddPolicy(Uploads, http => Limit(http, Caller.From(http.User)?.Name ?? AddressOf(http), uploads));
            (options.RejectionStatusCode, options.OnRejected) = (StatusCodes.Status429TooManyRequests, RejectAsync);
        });
    }

    private static string AddressOf(HttpContext http) => $"/{http.Connection.RemoteIpAddress}";

    private static RateLimitPartition<string> Limit(HttpContext http, string who, int most) =>
        http.Request.OnlyReads()
            ? RateLimitPartition.GetNoLimiter("")
            : RateLimitPartition.GetFixedWindowLimiter(who, _ => new() { PermitLimit = most, Window = Window });

    private static async ValueTask RejectAsync(OnRejectedContext context, CancellationToken cancellationToken)
    {
        context.HttpContext.Response.Headers.RetryAfter = $"{Window.TotalSeconds}";
        await Problems.TellAsync(
            context.HttpContext,
            StatusCodes.Status429TooManyRequests,
            "Too many requests. Try again in a minute."
        );
    }
}
