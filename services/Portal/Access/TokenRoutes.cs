namespace Mpi.Portal;

internal static class TokenRoutes
{
    public static void MapTokens(this RouteGroupBuilder api)
    {
        // If anyone could make a second name for themselves, four eyes would be two.
        var tokens = api.MapGroup("tokens")
            .AddEndpointFilter(async (call, next) => call.HttpContext.Features.Get<Operator>() is { Administers: true }
            ? await next(call)
            : Problems.Of(StatusCodes.Status403Forbidden, "Only the administrator's token manages tokens."));

        tokens.MapGet("", (Tokens all, CancellationToken token) => all.AllAsync(token));
        tokens.MapPost("", async (string name, Operator by, Tokens all, CancellationToken token) => (await all.IssueAsync(
            name, by, token)).ToResult());
        tokens.MapDelete("", async (string name, Tokens all, CancellationToken token) => (await all.RevokeAsync(name, token)).ToResult());
    }
}
