using System.Security.Cryptography;
using System.Text;
using Marten;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <param name="Id">The SHA-256 of the secret, which is not kept.</param>
internal sealed record Token(string Id, TokenDetails Details);

/// <summary>The administrator's token. It comes from the environment, and it alone issues and revokes the others.</summary>
internal sealed record FirstToken(string Name, string Hash)
{
    private const int ShortestSecret = 16;

    public static FirstToken From(Settings settings)
    {
        var meaning = $"NAME:SECRET, with a secret of at least {ShortestSecret} characters";
        return settings.Required("MPI_FIRST_TOKEN", meaning).Split(':', 2) is [var name, { Length: >= ShortestSecret } secret]
            && Names.IsSound(name)
            ? new FirstToken(name, Tokens.HashOf(secret))
            : throw new SettingException($"Set MPI_FIRST_TOKEN to {meaning}.");
    }
}

/// <summary>Who is making a request. Every decision and approval is recorded under this name.</summary>
internal sealed record Operator(string Name, bool Administers)
{
    public static ValueTask<Operator?> BindAsync(HttpContext http) => new(http.Features.Get<Operator>());
}

internal sealed class Tokens(IDocumentStore store, FirstToken first, TimeProvider clock)
{
    public static string HashOf(string secret) => Blobs.HashOf(Encoding.UTF8.GetBytes(secret));

    public static async Task RequireAsync(HttpContext http, RequestDelegate next)
    {
        if ($"{http.Request.Headers.Authorization}".Split(' ') is ["Bearer" or "bearer", var secret]
            && await http.RequestServices.GetRequiredService<Tokens>().HolderAsync(HashOf(secret), http.RequestAborted) is { } holder)
        {
            http.Features.Set(holder);
            await next(http);
            return;
        }

        http.Response.Headers.WWWAuthenticate = "Bearer";
        await Problems.Of(StatusCodes.Status401Unauthorized, "The token is missing, wrong or revoked. Give one with --token or MPI_TOKEN.")
            .ExecuteAsync(http);
    }

    public async Task<List<TokenDetails>> AllAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return [.. (await session.Query<Token>().ToListAsync(cancellationToken)).Select(token => token.Details).OrderBy(
            token => token.Name, Names.Comparer)];
    }

    /// <summary>A name has one token at a time, so issuing it again revokes the old one.</summary>
    public async Task<Answer<TokenDetails>> IssueAsync(string name, Operator by, CancellationToken cancellationToken)
    {
        if (!Names.IsSound(name) || Names.Match(name, first.Name))
            return new Refusal($"Give the name of one person other than {first.Name}, in at most {Names.LongestName} characters.");

        var secret = $"mpi_{RandomNumberGenerator.GetHexString(48, lowercase: true)}";
        var details = new TokenDetails(name, by.Name, clock.GetUtcNow());
        await ReplaceAsync(name, new Token(HashOf(secret), details), cancellationToken);
        return details with { Secret = secret };
    }

    public async Task<Answer<Done>> RevokeAsync(string name, CancellationToken cancellationToken) =>
        await ReplaceAsync(name, null, cancellationToken)
            ? new Done()
            : new Refusal($"{Names.Printable(name)} has no token. See `mpi token list`.");

    private async Task<bool> ReplaceAsync(string name, Token? token, CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var old =
            (await session.Query<Token>().ToListAsync(cancellationToken)).Where(held => Names.Match(held.Details.Name, name)).ToList();
        old.ForEach(session.Delete);
        if (token is not null)
            session.Store(token);
        await session.SaveChangesAsync(cancellationToken);
        return old.Count > 0;
    }

    private async Task<Operator?> HolderAsync(string hash, CancellationToken cancellationToken)
    {
        if (hash == first.Hash)
            return new Operator(first.Name, Administers: true);

        await using var session = store.QuerySession();
        return await session.LoadAsync<Token>(hash, cancellationToken) is { } token
            ? new Operator(token.Details.Name, Administers: false)
            : null;
    }
}
