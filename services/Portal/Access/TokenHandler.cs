using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>The administrator's token. It comes from the environment, and it alone manages people and their tokens.</summary>
internal sealed record FirstToken(string Name, string Hash)
{
    private const int ShortestSecret = 16;

    public static FirstToken From(Settings settings)
    {
        var meaning = $"NAME:SECRET, with a secret of at least {ShortestSecret} characters";
        return
            settings.Required("MPI_FIRST_TOKEN", meaning).Split(':', 2)
                is [var name, { Length: >= ShortestSecret } secret]
            && Names.IsSound(name)
            ? new FirstToken(name, Secrets.HashOf(secret))
            : throw new SettingException($"Set MPI_FIRST_TOKEN to {meaning}.");
    }
}

/// <summary>Bearer tokens. It also turns callers of the API away, however they came, so that they get a problem and no redirect.</summary>
internal sealed class TokenHandler(
    UserRepository people,
    FirstToken first,
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logger,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Name = "Bearer";

    public static string? SecretIn(HttpRequest request) =>
        $"{request.Headers.Authorization}".Split(' ') is [var scheme, var secret] && Names.Match(scheme, Name)
            ? secret
            : null;

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        SecretIn(Request) is { } secret && await HolderAsync(Secrets.HashOf(secret)) is { } holder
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
        return Problems
            .Of(
                StatusCodes.Status403Forbidden,
                policy switch
                {
                    Policies.Administrator => "Only the administrator's token manages tokens and users.",
                    Policies.Staff => "This needs the role of operator, approver or auditor.",
                    null or Policies.SignedIn => "This is not open to you.",
                    _ => $"This needs the role of {policy.ToLowerInvariant()}.",
                }
            )
            .ExecuteAsync(Context);
    }

    private async Task<Caller?> HolderAsync(string hash) =>
        hash == first.Hash
            ? new Caller(first.Name, [AccessRole.Operator, AccessRole.Approver, AccessRole.Auditor], Administers: true)
        : await people.EnabledAsync(person => person.Token!.Hash == hash, Context.RequestAborted) is { } holder
            ? holder.ToCaller() with
            {
                Roles = holder.Roles.FindAll(holder.Token!.Details.Roles.Contains),
            }
        : null;
}
