namespace Mpi.Portal;

/// <summary>
/// Manages users and their tokens. Only the administrator creates users. Otherwise an operator could use a second
/// account to approve their own decision.
/// </summary>
internal sealed class UserAdministration(
    UserRepository users,
    ReadModelQueries readModels,
    AdministratorToken administrator,
    TimeProvider clock
)
{
    private static readonly TimeSpan LinkLifetime = TimeSpan.FromDays(3);
    private static readonly ImmutableList<AccessRole> DefaultStaffRoles = [AccessRole.Operator, AccessRole.Approver];

    /// <summary>
    /// Adds a user. Unless they sign in through OpenID Connect, the result has a link for setting a password.
    /// </summary>
    /// <param name="baseUrl">The portal's address, for the link.</param>
    public async Task<Result<UserDetails>> AddAsync(NewUser user, string baseUrl, CancellationToken cancellationToken)
    {
        var manager = await ResolveManagerCodeAsync(user.Manager, cancellationToken);
        var linkCode = user.Subject is null ? Secrets.New() : null;
        var result = await users.ChangeAsync(user.Name, Create, cancellationToken);
        return ToDetails(result, baseUrl, linkCode);

        Result<UserAccount> Create(UserAccount? existing)
        {
            if (existing is not null)
                return new Refusal(
                    $"There is already someone called {existing.Name}. Change their roles or reset their password instead. See `mpi user --help`."
                );

            return Validate(
                NewAccount(user.Name, user.Roles, manager) with
                {
                    Subject = user.Subject,
                    Link = LinkFor(linkCode),
                }
            );
        }
    }

    /// <summary>
    /// Clears the user's password, ends their sessions and creates a link for setting a new password.
    /// </summary>
    public async Task<Result<UserDetails>> ResetAsync(string name, string baseUrl, CancellationToken cancellationToken)
    {
        var linkCode = Secrets.New();
        var result = await users.ChangeAsync(name, Reset, cancellationToken);
        return ToDetails(result, baseUrl, linkCode);

        Result<UserAccount> Reset(UserAccount? account) =>
            account switch
            {
                null => UnknownUser(name),
                { Disabled: true } => DisabledUser(account),
                _ => account.SignedOutEverywhere() with { PasswordHash = null, Link = LinkFor(linkCode) },
            };
    }

    public async Task<Result<UserDetails>> ChangeAsync(
        string name,
        UserChange change,
        CancellationToken cancellationToken
    )
    {
        var manager = await ResolveManagerCodeAsync(change.Manager, cancellationToken);
        var result = await users.ChangeAsync(
            name,
            account => account is null ? UnknownUser(name) : Validate(Apply(account)),
            cancellationToken
        );
        return ToDetails(result);

        UserAccount Apply(UserAccount account)
        {
            var roles = change.Roles ?? account.Roles;
            account = account with
            {
                Roles = roles,
                Manager = manager ?? (roles.Contains(AccessRole.Manager) ? account.Manager : null),
            };
            if (change.Subject is { } subject)
                account = account.SignedOutEverywhere() with { Subject = subject == "" ? null : subject };

            if (change.Disabled != true)
                return account with { Disabled = change.Disabled ?? account.Disabled };

            // Remove the credentials too. They may be compromised, so enabling the user again must not restore them.
            return account.SignedOutEverywhere() with
            {
                Disabled = true,
                Token = null,
                Link = null,
                PasswordHash = null,
            };
        }
    }

    /// <summary>
    /// Issues a token, creating the user if necessary. A user has one token at a time, so any earlier token is revoked.
    /// </summary>
    public async Task<Result<TokenDetails>> IssueTokenAsync(
        NewToken request,
        Caller by,
        CancellationToken cancellationToken
    )
    {
        if (Names.Match(request.Name, administrator.Name))
            return new Refusal(
                $"Give the name of one person other than {administrator.Name}, whose token is the administrator's."
            );

        var secret = $"mpi_{Secrets.New()}";
        var manager = await ResolveManagerCodeAsync(request.Manager, cancellationToken);
        var issued = await users.ChangeAsync(request.Name, AddToken, cancellationToken);
        if (issued.Value is not { } holder)
            return new Refusal(issued.Refusal!);

        return holder.Token!.Details with
        {
            Secret = secret,
        };

        Result<UserAccount> AddToken(UserAccount? existing)
        {
            var defaultRoles = manager is null ? DefaultStaffRoles : [AccessRole.Manager];
            var account = existing ?? NewAccount(request.Name, request.Roles ?? defaultRoles, manager);
            var details = new TokenDetails(account.Name, request.Roles ?? account.Roles, by.Name, clock.GetUtcNow());
            if (account.Disabled)
                return DisabledUser(account);

            var holdsRoles = !details.Roles.IsEmpty && details.Roles.TrueForAll(account.Roles.Contains);
            var namesAnotherManager = manager is not null && manager != account.Manager;
            if (!holdsRoles || namesAnotherManager)
                return new Refusal(
                    $"A token holds some or all of the roles of {account.Name}, and no others. See `mpi user roles`."
                );

            return Validate(account with { Token = new Token(Secrets.HashOf(secret), details) });
        }
    }

    public async Task<Result<UserDetails>> RevokeTokenAsync(string name, CancellationToken cancellationToken)
    {
        var result = await users.ChangeAsync(name, RemoveToken, cancellationToken);
        return ToDetails(result);

        Result<UserAccount> RemoveToken(UserAccount? account)
        {
            if (account?.Token is null)
                return new Refusal($"{Names.Printable(name)} has no token. See `mpi token list`.");

            return account with
            {
                Token = null,
            };
        }
    }

    private static UserAccount NewAccount(string name, ImmutableList<AccessRole> roles, string? manager) =>
        new(UserAccount.IdOf(name), name, roles, manager);

    private static Refusal UnknownUser(string name) =>
        new($"Nobody is called {Names.Printable(name)}. See `mpi user list`.");

    private static Refusal DisabledUser(UserAccount account) =>
        new($"{account.Name} is disabled. See `mpi user enable`.");

    /// <summary>Checks an account before it is stored, and sorts its roles.</summary>
    private static Result<UserAccount> Validate(UserAccount account)
    {
        // The name is used as a path segment in the API's routes.
        if (!Names.IsValid(account.Name) || account.Name.AsSpan().ContainsAny(@"/\%") || account.Name.Trim('.') == "")
            return new Refusal(
                $"Give a name of at most {Names.MaxLength} characters, with no slash, % or space at either end."
            );
        if (account.Subject is { } subject && !Names.IsValid(subject))
            return new Refusal("Give the subject exactly as the provider sends it.");
        if (account.Roles is { IsEmpty: true })
            return new Refusal("Give a role: manager, operator, approver or auditor.");

        var hasManagerRole = account.Roles.Contains(AccessRole.Manager);
        if (hasManagerRole && account.ToCaller().IsStaff)
            return new Refusal(
                "Someone who acts for a manager holds no other role, since the others read every manager's data."
            );
        if (hasManagerRole != (account.Manager is not null))
            return new Refusal("Name a manager with the role of manager, and only with that role.");

        return account with
        {
            Roles = [.. account.Roles.Distinct().Order()],
        };
    }

    private static Result<UserDetails> ToDetails(
        Result<UserAccount> result,
        string? baseUrl = null,
        string? linkCode = null
    )
    {
        if (result.Value is not { } account)
            return new Refusal(result.Refusal!);

        var link = linkCode is null ? null : $"{baseUrl}/set-password?code={linkCode}";
        return account.ToDetails() with { Link = link };
    }

    private PasswordLink? LinkFor(string? linkCode) =>
        linkCode is null ? null : new(Secrets.HashOf(linkCode), clock.GetUtcNow() + LinkLifetime);

    /// <summary>Resolves a manager's code or name to its registered code.</summary>
    private async Task<string?> ResolveManagerCodeAsync(string? manager, CancellationToken cancellationToken)
    {
        if (manager is null)
            return null;
        if (await readModels.ManagerEntriesAsync(manager, cancellationToken) is [var registration, ..])
            return registration.Entry.Manager;

        throw new ProblemException(
            StatusCodes.Status422UnprocessableEntity,
            $"No manager is called {manager}. See `mpi manager list`."
        );
    }
}
