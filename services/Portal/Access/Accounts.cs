using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;

namespace Mpi.Portal;

/// <summary>
/// Self-service account operations: signing in and out, and setting or changing a password. Refusal messages are
/// written to be shown to the user.
/// </summary>
internal sealed class Accounts(
    UserRepository users,
    IPasswordHasher<UserAccount> hasher,
    PasswordAttempts attempts,
    SingleSignOn singleSignOn,
    TimeProvider clock
)
{
    /// <summary>
    /// The minimum password length. NIST SP 800-63B requires this length when a password is the only factor, and
    /// advises against composition rules.
    /// </summary>
    public const int MinPasswordLength = 15;
    private const int MaxPasswordLength = 256;
    private const int MinDistinctCharacters = 5;

    // The password hasher requires a user argument but does not use it.
    private static readonly UserAccount PlaceholderUser = new("", "", []);
    private static readonly Refusal InvalidLink = new(
        "This link has expired or has been used. Ask the administrator for another."
    );

    // Verified in place of a real hash when the user is unknown or has no password.
    private readonly Lazy<string> decoyHash = new(() => hasher.HashPassword(PlaceholderUser, Secrets.New()));

    /// <summary>The URL that starts an OpenID Connect sign-in, or null if no provider is configured.</summary>
    public string? SingleSignOnLink(string? returnUrl) =>
        singleSignOn.IsEnabled ? SingleSignOn.Path + QueryString.Create("returnUrl", LocalUrl(returnUrl)) : null;

    /// <summary>
    /// Returns the URL if it is on this site, and otherwise the home page. This prevents open redirects.
    /// </summary>
    public static string LocalUrl(string? url)
    {
        // Browsers treat a path that starts with two slashes, or a slash and a backslash, as naming another host.
        if (url is not ['/', ..] || url is ['/', '/' or '\\', ..])
            return "/";

        var isPrintableAscii = url.All(character => character is > ' ' and <= '~');
        return isPrintableAscii ? url : "/";
    }

    public async Task<Result<Caller>> SignInAsync(HttpContext http, string? name, string? password) =>
        await StartSessionAsync(http, await VerifyPasswordAsync(name?.Trim() ?? "", password, http.RequestAborted));

#pragma warning disable CA1822 // An instance method, so that pages use one service for all account operations.
    public Task SignOutAsync(HttpContext http) => http.SignOutAsync(Sessions.Scheme);
#pragma warning restore CA1822

    /// <summary>Finds the name of the user whose password a one-time link's <c>code</c> would set.</summary>
    public async Task<Result<string>> FindInvitedUserAsync(string? code, CancellationToken cancellationToken)
    {
        var hash = Secrets.HashOf(code ?? "");
        var invited = await users.FindEnabledAsync(account => account.Link!.Hash == hash, cancellationToken);
        if (invited is null || invited.Link!.Expires <= clock.GetUtcNow())
            return InvalidLink;

        return new Result<string>(invited.Name);
    }

    /// <summary>Sets a password with the code of a one-time link, and signs the user in.</summary>
    public async Task<Result<Caller>> SetPasswordAsync(HttpContext http, string? code, string? password) =>
        await StartSessionAsync(http, await RedeemLinkAsync(code ?? "", password ?? "", http.RequestAborted));

    /// <summary>Sets a password with the code of a one-time link. The link cannot be used again.</summary>
    public async Task<Result<UserAccount>> RedeemLinkAsync(
        string code,
        string password,
        CancellationToken cancellationToken
    )
    {
        var invited = await FindInvitedUserAsync(code, cancellationToken);
        if (invited.Value is not { } name)
            return InvalidLink;

        return await ReplacePasswordAsync(
            name,
            password,
            isStillAllowed: account => account.Link?.Hash == Secrets.HashOf(code),
            cancellationToken
        );
    }

    /// <summary>Changes the signed-in user's password, which signs them out of every other browser.</summary>
    public async Task<Result<Caller>> ChangePasswordAsync(HttpContext http, string? current, string? password)
    {
        var verified = await VerifyPasswordAsync(Caller.From(http.User)?.Name ?? "", current, http.RequestAborted);
        if (verified.Value is not { } known)
            return new Refusal(verified.Refusal!);

        var changed = await ReplacePasswordAsync(
            known.Name,
            password ?? "",
            isStillAllowed: account => account.Stamp == known.Stamp,
            http.RequestAborted
        );
        return await StartSessionAsync(http, changed);
    }

    private static async Task<Result<Caller>> StartSessionAsync(HttpContext http, Result<UserAccount> verified) =>
        verified.Value is { } account ? await Sessions.BeginAsync(http, account) : new Refusal(verified.Refusal!);

    /// <summary>
    /// Checks and stores a new password. <paramref name="isStillAllowed"/> is evaluated under the repository's lock,
    /// because the account may have changed since the user was verified.
    /// </summary>
    private async Task<Result<UserAccount>> ReplacePasswordAsync(
        string name,
        string password,
        Func<UserAccount, bool> isStillAllowed,
        CancellationToken cancellationToken
    )
    {
        if (password.Length is < MinPasswordLength or > MaxPasswordLength)
            return new Refusal(
                $"Choose a password of {MinPasswordLength} to {MaxPasswordLength} characters. A few unrelated words will do."
            );
        if (password.Distinct().Count() < MinDistinctCharacters || Names.Match(password, name))
            return new Refusal("That password is too easy to guess. A few unrelated words will do.");

        var hash = hasher.HashPassword(PlaceholderUser, password);
        return await users.ChangeAsync(
            name,
            account =>
                account is { Disabled: false } && isStillAllowed(account)
                    ? account.SignedOutEverywhere() with
                    {
                        PasswordHash = hash,
                        Link = null,
                    }
                    : InvalidLink,
            cancellationToken
        );
    }

    private async Task<Result<UserAccount>> VerifyPasswordAsync(
        string name,
        string? password,
        CancellationToken cancellationToken
    )
    {
        var account = await users.FindByNameAsync(name, cancellationToken);
        return attempts.TryCheck(name, IsPasswordRight) switch
        {
            true => account!,
            false => new Refusal("The name or the password is wrong."),
            null => new Refusal(
                "There have been too many wrong passwords for this name. "
                    + $"Try again in {PasswordAttempts.WindowLength.TotalMinutes} minutes."
            ),
        };

        // An unknown name takes as long and gets the same answer, so neither reveals who has an account.
        bool IsPasswordRight()
        {
            var hash = account?.PasswordHash ?? decoyHash.Value;
            var result = hasher.VerifyHashedPassword(PlaceholderUser, hash, password ?? "");
            return result != PasswordVerificationResult.Failed && account is { Disabled: false };
        }
    }
}
