using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;

namespace Mpi.Portal;

/// <summary>What people do with their own accounts. A refusal is written to be shown to them.</summary>
internal sealed class Accounts(
    UserRepository people,
    IPasswordHasher<UserAccount> hasher,
    SingleSignOn singleSignOn,
    TimeProvider clock
) : IDisposable
{
    /// <summary>NIST SP 800-63B asks for this length where a password is the only factor, and for no rules of composition.</summary>
    public const int ShortestPassword = 15;

    public const int MostFailures = 10;
    private const int LongestPassword = 256;
    private const int FailureMinutes = 5;

    private static readonly UserAccount Nobody = new("", "", []);
    private static readonly Refusal SpentLink = new(
        "This link has expired or has been used. Ask the administrator for another."
    );

    private readonly Lazy<string> decoy = new(() => hasher.HashPassword(Nobody, Secrets.New()));

    // By name, since the limit by address does not slow guesses that come from many addresses.
    private readonly PartitionedRateLimiter<string> failures = PartitionedRateLimiter.Create<string, string>(name =>
        RateLimitPartition.GetFixedWindowLimiter(Secrets.HashOf(UserAccount.IdOf(name)), _ =>
            new() { PermitLimit = MostFailures, Window = TimeSpan.FromMinutes(FailureMinutes) }
        )
    );

    /// <summary>Where a link should lead to sign in through the OpenID Connect provider, or null if there is none.</summary>
    public string? SingleSignOnLink(string? returnUrl) =>
        singleSignOn.IsOffered ? SingleSignOn.Path + QueryString.Create("returnUrl", LocalUrl(returnUrl)) : null;

    /// <summary>The address if it is on this site, and otherwise the home page.</summary>
    public static string LocalUrl(string? url) =>
        url is ['/', ..] and not ['/', '/' or '\\', ..] && url.All(character => character is > ' ' and <= '~')
            ? url
            : "/";

    public async Task<Result<Caller>> SignInAsync(HttpContext http, string? name, string? password) =>
        await AdmitAsync(http, await ProveAsync(name?.Trim() ?? "", password, http.RequestAborted));

#pragma warning disable CA1822 // Pages reach all of these through the one service.
    public Task SignOutAsync(HttpContext http) => http.SignOutAsync(Sessions.Scheme);
#pragma warning restore CA1822

    /// <summary>The name of the person whose password a link's <c>code</c> would set.</summary>
    public async Task<Result<string>> InvitedAsync(string? code, CancellationToken cancellationToken)
    {
        var hash = Secrets.HashOf(code ?? "");
        return
            await people.EnabledAsync(person => person.Link!.Hash == hash, cancellationToken) is { } invited
            && invited.Link!.Expires > clock.GetUtcNow()
            ? invited.Name
            : SpentLink;
    }

    /// <summary>Spends a link's code, and signs the person in.</summary>
    public async Task<Result<Caller>> SetPasswordAsync(HttpContext http, string? code, string? password) =>
        await AdmitAsync(http, await SpendLinkAsync(code ?? "", password ?? "", http.RequestAborted));

    public async Task<Result<UserAccount>> SpendLinkAsync(
        string code,
        string password,
        CancellationToken cancellationToken
    ) =>
        (await InvitedAsync(code, cancellationToken)).Value is { } name
            ? await ReplacePasswordAsync(
                name,
                password,
                person => person.Link?.Hash == Secrets.HashOf(code),
                cancellationToken
            )
            : SpentLink;

    /// <summary>Signs the person out of every other browser.</summary>
    public async Task<Result<Caller>> ChangePasswordAsync(HttpContext http, string? current, string? password)
    {
        var proved = await ProveAsync(Caller.From(http.User)?.Name ?? "", current, http.RequestAborted);
        return await AdmitAsync(
            http,
            proved.Value is { } known
                ? await ReplacePasswordAsync(
                    known.Name,
                    password ?? "",
                    person => person.Stamp == known.Stamp,
                    http.RequestAborted
                )
                : proved
        );
    }

    public void Dispose() => failures.Dispose();

    private static async Task<Result<Caller>> AdmitAsync(HttpContext http, Result<UserAccount> proved) =>
        proved.Value is { } person ? await Sessions.BeginAsync(http, person) : new Refusal(proved.Refusal!);

    private async Task<Result<UserAccount>> ReplacePasswordAsync(
        string name,
        string password,
        Func<UserAccount, bool> stillMay,
        CancellationToken cancellationToken
    )
    {
        if (password.Length is < ShortestPassword or > LongestPassword)
            return new Refusal(
                $"Choose a password of {ShortestPassword} to {LongestPassword} characters. A few unrelated words will do."
            );
        if (password.Distinct().Count() < 5 || Names.Match(password, name))
            return new Refusal("That password is too easy to guess. A few unrelated words will do.");

        var hash = hasher.HashPassword(Nobody, password);
        return await people.ChangeAsync(
            name,
            person =>
                person is { Disabled: false } && stillMay(person)
                    ? person.SignedOutEverywhere() with
                    {
                        PasswordHash = hash,
                        Link = null,
                    }
                    : SpentLink,
            cancellationToken
        );
    }

    private async Task<Result<UserAccount>> ProveAsync(
        string name,
        string? password,
        CancellationToken cancellationToken
    )
    {
        using var allowed = failures.AttemptAcquire(name, permitCount: 0);
        if (!allowed.IsAcquired)
            return new Refusal(
                $"There have been too many wrong passwords for this name. Try again in {FailureMinutes} minutes."
            );

        // An unknown name costs the same time and gets the same answer, so that neither tells who has an account.
        var person = await people.CalledAsync(name, cancellationToken);
        var result = hasher.VerifyHashedPassword(Nobody, person?.PasswordHash ?? decoy.Value, password ?? "");
        if (result != PasswordVerificationResult.Failed && person is { Disabled: false })
            return person;

        failures.AttemptAcquire(name).Dispose();
        return new Refusal("The name or the password is wrong.");
    }
}
