using System.Linq.Expressions;
using System.Security.Cryptography;
using System.Text;
using Marten;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>One name, with every way of proving it: a password, a token and an identity at the OpenID Connect provider.</summary>
/// <param name="Id">The name in capitals, so that names which match are one person.</param>
internal sealed record UserAccount(string Id, string Name, ImmutableList<AccessRole> Roles, string? Manager = null)
{
    public bool Disabled { get; init; }
    public string? PasswordHash { get; init; }
    public string? Subject { get; init; }
    public PasswordLink? Link { get; init; }
    public Token? Token { get; init; }

    /// <summary>A browser stays signed in only while this is what it was at sign-in.</summary>
    public string Stamp { get; init; } = Secrets.New();

    public static string IdOf(string name) => name.ToUpperInvariant();

    public UserAccount SignedOutEverywhere() => this with { Stamp = Secrets.New() };

    public Caller ToCaller() => new(Name, Roles, Manager);

    public UserDetails ToDetails() => new(Name, Roles, Disabled, PasswordHash is not null, Manager, Subject);
}

internal sealed record PasswordLink(string Hash, DateTimeOffset Expires);

internal sealed record Token(string Hash, TokenDetails Details);

/// <summary>Secrets that we make. They are too long to guess, so a fast hash is enough to keep them by.</summary>
internal static class Secrets
{
    public static string New() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    public static string HashOf(string secret) => BlobStore.HashOf(Encoding.UTF8.GetBytes(secret));
}

/// <summary>Reads and changes people. Nobody is deleted, so a name on the record never passes to someone else.</summary>
internal sealed class UserRepository(IDocumentStore store)
{
    public async Task<UserAccount?> CalledAsync(string name, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return Names.IsSound(name)
            ? await session.LoadAsync<UserAccount>(UserAccount.IdOf(name), cancellationToken)
            : null;
    }

    public async Task<UserAccount?> EnabledAsync(
        Expression<Func<UserAccount, bool>> test,
        CancellationToken cancellationToken
    )
    {
        await using var session = store.QuerySession();
        return
            await session.Query<UserAccount>().FirstOrDefaultAsync(test, cancellationToken)
                is { Disabled: false } person
            ? person
            : null;
    }

    public async Task<List<UserAccount>> AllAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return [.. await session.Query<UserAccount>().OrderBy(person => person.Id).ToListAsync(cancellationToken)];
    }

    /// <summary>One change is made at a time across all replicas, so that setting a password can never undo a disabling.</summary>
    /// <param name="change">Is given null if nobody has the name.</param>
    public async Task<Result<UserAccount>> ChangeAsync(
        string name,
        Func<UserAccount?, Result<UserAccount>> change,
        CancellationToken cancellationToken
    )
    {
        await using var session = store.LightweightSession();
        await session.BeginTransactionAsync(cancellationToken);
        await session.QueryAsync<int>(
            "select 1 from pg_advisory_xact_lock(hashtext('access.person'))",
            cancellationToken
        );
        var answer = change(
            Names.IsSound(name) ? await session.LoadAsync<UserAccount>(UserAccount.IdOf(name), cancellationToken) : null
        );
        if (answer.Value is not { } person)
            return answer;

        var twins = session
            .Query<UserAccount>()
            .Where(other => other.Subject == person.Subject && other.Id != person.Id);
        if (person.Subject is not null && await twins.FirstOrDefaultAsync(cancellationToken) is { } twin)
            return new Refusal($"That subject is already {twin.Name}. One person has one name.");

        session.Store(person);
        await session.SaveChangesAsync(cancellationToken);
        return answer;
    }
}
