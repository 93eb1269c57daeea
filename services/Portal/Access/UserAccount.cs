namespace Mpi.Portal;

/// <summary>
/// A user and all of their credentials: a password, a bearer token and a subject at the OpenID Connect provider.
/// </summary>
/// <param name="Id">The name in upper case, so that names that differ only in case are the same user.</param>
internal sealed record UserAccount(string Id, string Name, ImmutableList<AccessRole> Roles, string? Manager = null)
{
    public bool Disabled { get; init; }
    public string? PasswordHash { get; init; }
    public string? Subject { get; init; }
    public PasswordLink? Link { get; init; }
    public Token? Token { get; init; }

    /// <summary>
    /// The security stamp. A browser session is valid only while this has the value it had at sign-in.
    /// </summary>
    public string Stamp { get; init; } = Secrets.New();

    public static string IdOf(string name) => name.ToUpperInvariant();

    public UserAccount SignedOutEverywhere() => this with { Stamp = Secrets.New() };

    public Caller ToCaller() => new(Name, Roles, Manager);

    public UserDetails ToDetails() => new(Name, Roles, Disabled, PasswordHash is not null, Manager, Subject);
}

/// <summary>A one-time link for setting a password. Only the hash of its code is stored.</summary>
internal sealed record PasswordLink(string Hash, DateTimeOffset Expires);

/// <summary>A user's bearer token. Only the hash of its secret is stored.</summary>
internal sealed record Token(string Hash, TokenDetails Details);
