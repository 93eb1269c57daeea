using Microsoft.Net.Http.Headers;
using Mpi.Storage;

namespace Mpi.Portal;

internal static class EntityTags
{
    /// <summary>Tags whatever is read as JSON with its hash. ASP.NET Core then answers a matching If-None-Match with 304.</summary>
    public static async ValueTask<object?> TagAsync(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        var result = await next(call);
        if (result is null or IResult or string || !call.HttpContext.Request.OnlyReads())
            return result;

        var json = Json.Write(result);
        call.HttpContext.Response.Headers.CacheControl = Caller.From(call.HttpContext.User) is null
            ? "no-cache"
            : "private, no-cache";
        return Results.Bytes(
            json,
            "application/json",
            entityTag: new EntityTagHeaderValue($"\"{BlobStore.HashOf(json)[..32]}\"")
        );
    }
}
