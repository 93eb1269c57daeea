using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Mpi.Portal;

/// <summary>
/// Authenticates bearer tokens. It also writes the 401 and 403 responses for all API requests, including those made
/// with a cookie, so that API callers get a problem response rather than a redirect.
/// </summary>
internal sealed class TokenHandler(
    UserRepository users,
    AdministratorToken administrator,
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logger,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Name = "Bearer";

    public static string? ReadBearerToken(HttpRequest request) =>
        $"{request.Headers.Authorization}".Split(' ') is [var scheme, var secret] && Names.Match(scheme, Name)
            ? secret
            : null;

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        ReadBearerToken(Request) is { } secret && await FindHolderAsync(Secrets.HashOf(secret)) is { } holder
            ? AuthenticateResult.Success(new AuthenticationTicket(holder.ToPrincipal(Name), Name))
            : AuthenticateResult.NoResult();

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Name;
        return Problems
            .Of(
                StatusCodes.Status401Unauthorized,
                "The token is missing, wrong or revoked. Give one with --token or MPI_TOKEN."
            )
            .ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties)
    {
        var policy = Context.GetEndpoint()?.Metadata.GetMetadata<IAuthorizeData>()?.Policy;
        var detail = policy switch
        {
            Policies.Administrator => "Only the administrator's token manages tokens and users.",
            Policies.Staff => "This needs the role of operator, approver or auditor.",
            null or Policies.SignedIn => "You do not have access to this.",
            _ => $"This needs the role of {policy.ToLowerInvariant()}.",
        };
        return Problems.Of(StatusCodes.Status403Forbidden, detail).ExecuteAsync(Context);
    }

    private async Task<Caller?> FindHolderAsync(string hash)
    {
        if (hash == administrator.Hash)
        {
            ImmutableList<AccessRole> staffRoles = [AccessRole.Operator, AccessRole.Approver, AccessRole.Auditor];
            return new Caller(administrator.Name, staffRoles, Administers: true);
        }

        var holder = await users.FindEnabledAsync(account => account.Token!.Hash == hash, Context.RequestAborted);
        if (holder is null)
            return null;

        // A token grants only the roles that it was issued with and that its holder still has.
        var roles = holder.Roles.FindAll(holder.Token!.Details.Roles.Contains);
        return holder.ToCaller() with { Roles = roles };
    }
}
