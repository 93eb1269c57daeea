using Microsoft.Net.Http.Headers;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>An endpoint filter that adds an ETag to JSON responses.</summary>
internal static class EntityTags
{
    /// <summary>
    /// Serialises the result of a GET or HEAD request and uses its hash as the ETag. ASP.NET Core then answers a
    /// matching If-None-Match with 304.
    /// </summary>
    public static async ValueTask<object?> TagAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        var result = await next(context);
        if (result is null or IResult or string || !context.HttpContext.Request.IsReadOnly())
            return result;

        var json = Json.Write(result);
        var isAnonymous = Caller.From(context.HttpContext.User) is null;
        context.HttpContext.Response.Headers.CacheControl = isAnonymous ? "no-cache" : "private, no-cache";
        var entityTag = new EntityTagHeaderValue($"\"{BlobStore.HashOf(json)[..32]}\"");
        return Results.Bytes(json, "application/json", entityTag: entityTag);
    }
}
