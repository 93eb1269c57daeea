namespace Mpi.Portal;

/// <summary>What the administrator does to people. If anyone else could make a second name, four eyes would be two.</summary>
internal sealed class UserAdministration(
    UserRepository people,
    ReadModelQueries records,
    FirstToken first,
    TimeProvider clock
)
{
    private static readonly TimeSpan LinkLife = TimeSpan.FromDays(3);
    private static readonly ImmutableList<AccessRole> UsualRoles = [AccessRole.Operator, AccessRole.Approver];

    /// <param name="site">The portal's address, for the link.</param>
    public async Task<Result<UserDetails>> AddAsync(NewUser user, string site, CancellationToken cancellationToken)
    {
        var manager = await CodeOfAsync(user.Manager, cancellationToken);
        var code = user.Subject is null ? Secrets.New() : null;
        return Shown(
            await people.ChangeAsync(
                user.Name,
                known =>
                    known is null
                        ? Checked(
                            New(user.Name, user.Roles, manager) with
                            {
                                Subject = user.Subject,
                                Link = LinkFor(code),
                            }
                        )
                        : new Refusal(
                            $"There is already someone called {known.Name}. See `mpi user roles` and `mpi user reset`."
                        ),
                cancellationToken
            ),
            site,
            code
        );
    }

    /// <summary>Ends the person's password and sessions, and makes a link with which to set another.</summary>
    public async Task<Result<UserDetails>> ResetAsync(string name, string site, CancellationToken cancellationToken)
    {
        var code = Secrets.New();
        return Shown(
            await people.ChangeAsync(
                name,
                person =>
                    person switch
                    {
                        null => Unknown(name),
                        { Disabled: true } => IsDisabled(person),
                        _ => person.SignedOutEverywhere() with { PasswordHash = null, Link = LinkFor(code) },
                    },
                cancellationToken
            ),
            site,
            code
        );
    }

    public async Task<Result<UserDetails>> ChangeAsync(
        string name,
        UserChange change,
        CancellationToken cancellationToken
    )
    {
        var manager = await CodeOfAsync(change.Manager, cancellationToken);
        return Shown(
            await people.ChangeAsync(
                name,
                person => person is null ? Unknown(name) : Checked(Apply(person)),
                cancellationToken
            )
        );

        UserAccount Apply(UserAccount person)
        {
            var roles = change.Roles ?? person.Roles;
            person = person with
            {
                Roles = roles,
                Manager = manager ?? (roles.Contains(AccessRole.Manager) ? person.Manager : null),
            };
            if (change.Subject is { } subject)
                person = person.SignedOutEverywhere() with { Subject = subject == "" ? null : subject };

            // Enabling someone again must not bring back what may have been the reason for disabling them.
            return change.Disabled == true
                ? person.SignedOutEverywhere() with
                {
                    Disabled = true,
                    Token = null,
                    Link = null,
                    PasswordHash = null,
                }
                : person with
                {
                    Disabled = change.Disabled ?? person.Disabled,
                };
        }
    }

    /// <summary>A person has one token at a time, so issuing it again revokes the old one.</summary>
    public async Task<Result<TokenDetails>> IssueAsync(NewToken wanted, Caller by, CancellationToken cancellationToken)
    {
        if (Names.Match(wanted.Name, first.Name))
            return new Refusal(
                $"Give the name of one person other than {first.Name}, whose token is the administrator's."
            );

        var (secret, manager) = ($"mpi_{Secrets.New()}", await CodeOfAsync(wanted.Manager, cancellationToken));
        var issued = await people.ChangeAsync(
            wanted.Name,
            known =>
            {
                var person = known
                    ?? New(wanted.Name, wanted.Roles ?? (manager is null ? UsualRoles : [AccessRole.Manager]), manager);
                var details = new TokenDetails(person.Name, wanted.Roles ?? person.Roles, by.Name, clock.GetUtcNow());
                return person.Disabled ? IsDisabled(person)
                    : details.Roles.IsEmpty
                    || !details.Roles.TrueForAll(person.Roles.Contains)
                    || (manager ?? person.Manager) != person.Manager
                        ? new Refusal(
                            $"A token holds some or all of the roles of {person.Name}, and no others. See `mpi user roles`."
                        )
                    : Checked(person with { Token = new Token(Secrets.HashOf(secret), details) });
            },
            cancellationToken
        );
        return issued.Value is { } holder
            ? holder.Token!.Details with
            {
                Secret = secret,
            }
            : new Refusal(issued.Refusal!);
    }

    public async Task<Result<UserDetails>> RevokeAsync(string name, CancellationToken cancellationToken) =>
        Shown(
            await people.ChangeAsync(
                name,
                person =>
                    person?.Token is null
                        ? new Refusal($"{Names.Printable(name)} has no token. See `mpi token list`.")
                        : person with
                        {
                            Token = null,
                        },
                cancellationToken
            )
        );

    private static UserAccount New(string name, ImmutableList<AccessRole> roles, string? manager) =>
        new(UserAccount.IdOf(name), name, roles, manager);

    private static Refusal Unknown(string name) =>
        new($"Nobody is called {Names.Printable(name)}. See `mpi user list`.");

    private static Refusal IsDisabled(UserAccount person) => new($"{person.Name} is disabled. See `mpi user enable`.");

    private static Result<UserAccount> Checked(UserAccount person) =>
        person switch
        {
            // A name is a segment of the API's routes.
            _ when !Names.IsSound(person.Name)
                    || person.Name.AsSpan().ContainsAny(@"/\%")
                    || person.Name.Trim('.') == "" => new Refusal(
                $"Give a name of at most {Names.LongestName} characters, with no slash, % or space at either end."
            ),
            { Subject: { } subject } when !Names.IsSound(subject) => new Refusal(
                "Give the subject exactly as the provider sends it."
            ),
            { Roles.IsEmpty: true } => new Refusal("Give a role: manager, operator, approver or auditor."),
            _ when person.Roles.Contains(AccessRole.Manager) && person.ToCaller().IsStaff => new Refusal(
                "Someone who acts for a manager holds no other role, since the others read every manager's data."
            ),
            _ when person.Roles.Contains(AccessRole.Manager) != (person.Manager is not null) => new Refusal(
                "Name a manager with the role of manager, and only with that role."
            ),
            _ => person with { Roles = [.. person.Roles.Distinct().Order()] },
        };

    private static Result<UserDetails> Shown(Result<UserAccount> answer, string? site = null, string? code = null) =>
        answer.Value is { } person
            ? person.ToDetails() with
            {
                Link = code is null ? null : $"{site}/set-password?code={code}",
            }
            : new Refusal(answer.Refusal!);

    private PasswordLink? LinkFor(string? code) =>
        code is null ? null : new(Secrets.HashOf(code), clock.GetUtcNow() + LinkLife);

    private async Task<string?> CodeOfAsync(string? manager, CancellationToken cancellationToken) =>
        manager is null ? null
        : await records.OfManagerAsync(manager, cancellationToken) is [var registration, ..]
            ? registration.Entry.Manager
        : throw new ProblemException(
            StatusCodes.Status422UnprocessableEntity,
            $"No manager is called {manager}. See `mpi manager list`."
        );
}
