using Mpi.FileWriting;

namespace Mpi.Cli;

internal static class AccessCommands
{
    private static readonly Argument<string> Name = CommandSyntax.Argument<string>(
        "NAME",
        "The person. Their decisions are recorded under it."
    );
    private static readonly Option<string?> Manager = CommandSyntax.Option<string?>(
        "--manager",
        "The manager for whom they act."
    );

    private enum Switch
    {
        Off,
        On,
    }

    public static IEnumerable<Command> All() => [User(), Token(), WebhookCommands.Create(), FourEyes()];

    private static Command User()
    {
        var roles = CommandSyntax.Option<AccessRole[]>(
            "--role",
            "What they may do. Repeat it for several.",
            required: true
        );
        var subject = CommandSyntax.Option<string?>(
            "--subject",
            "Who they are at the OpenID Connect provider. They then get no password."
        );
        var linked = CommandSyntax.Argument<string>("SUBJECT", "Who they are at the provider, or \"\" for nobody.");
        return new Command("user", "Manages people's accounts. Only the administrator's token can.")
        {
            new Command("add", "Adds a person, and shows a one-time link with which they set a password.")
            {
                Name,
                roles,
                Manager,
                subject,
            }.Online(async call =>
                Show(
                    call,
                    await call.Portal.PostAsync<UserDetails>(
                        "users",
                        new NewUser(call.Get(Name), [.. call.Get(roles)], call.Get(Manager), call.Get(subject))
                    )
                )
            ),
            new Command("list", "Lists everyone.").Online(async call =>
                call.Show(SheetOf(await call.Portal.GetAsync<UserDetails[]>("users")))
            ),
            new Command("roles", "Replaces a person's roles, at once.") { Name, roles, Manager }.Changes(
                call => new UserChange([.. call.Get(roles)], call.Get(Manager))
            ),
            new Command("subject", "Ties a person to an identity at the OpenID Connect provider.")
            {
                Name,
                linked,
            }.Changes(call => new UserChange(Subject: call.Get(linked))),
            new Command("reset", "Ends a person's password and sessions, and shows a link with which they set another.")
            {
                Name,
            }.Online(async call =>
                Show(call, await call.Portal.PostAsync<UserDetails>($"{RouteOf("users", call)}/reset"))
            ),
            new Command("disable", "Ends a person's sessions, password and token. The name stays theirs.")
            {
                Name,
            }.Changes(_ => new UserChange(Disabled: true)),
            new Command("enable", "Lets a disabled person be given a password or a token again.") { Name }.Changes(
                _ => new UserChange(Disabled: false)
            ),
        };
    }

    private static Command Token()
    {
        var roles = CommandSyntax.Option<AccessRole[]>(
            "--role",
            "The default is the person's own, or operator and approver for a new name."
        );
        return new Command(
            "token",
            "Manages tokens for the API and the command line. Only the administrator's token can."
        )
        {
            new Command("issue", "Gives a person a token, in place of any they had. It is shown once.")
            {
                Name,
                roles,
                Manager,
            }.Online(async call =>
            {
                var wanted = new NewToken(
                    call.Get(Name),
                    call.Get(roles) is [_, ..] some ? [.. some] : null,
                    call.Get(Manager)
                );
                var token = await call.Portal.PostAsync<TokenDetails>("tokens", wanted);
                return call.Show(
                    Sheet.Record(("name", token.Name), ("roles", Words(token.Roles)), ("token", token.Secret))
                );
            }),
            new Command("list", "Lists who has one.").Online(async call =>
                call.Show(
                    Sheet.Of(
                        await call.Portal.GetAsync<List<TokenDetails>>("tokens"),
                        ("name", token => token.Name),
                        ("roles", token => Words(token.Roles)),
                        ("issued_by", token => token.IssuedBy),
                        ("issued", token => token.IssuedAt)
                    )
                )
            ),
            new Command("revoke", "Withdraws a person's token.") { Name }.Online(async call =>
            {
                await call.Portal.DeleteAsync(RouteOf("tokens", call));
                call.Say("Revoked.");
                return Tool.Done;
            }),
        };
    }

    private static Command FourEyes()
    {
        var state = CommandSyntax.Argument<Switch>("STATE", "on, or off for a one-person local installation.");
        return new Command(
            "four-eyes",
            "Switches the rule that nobody approves a draft that depends on their own decision."
        )
        {
            state,
        }.Decides(null, call => new FourEyesSet(call.Get(state) == Switch.On));
    }

    private static Command Changes(this Command command, Func<CommandContext, UserChange> change) =>
        command.Online(async call =>
            Show(call, await call.Portal.PatchAsync<UserDetails>(RouteOf("users", call), change(call)))
        );

    private static int Show(CommandContext call, UserDetails user)
    {
        var sheet = SheetOf([user]);
        call.Show(Sheet.Record([.. sheet.Columns.Zip(sheet.Rows[0])]), user);

        // On a line of its own, since a table would fold it.
        if (user.Link is not null)
        {
            call.Tell($"Give this link to {user.Name} only. It sets the password once, within three days:");
            call.Tell(user.Link);
        }
        return Tool.Done;
    }

    private static Sheet SheetOf(UserDetails[] users) =>
        Sheet.Of(
            users,
            ("name", user => user.Name),
            ("roles", user => Words(user.Roles)),
            ("manager", user => user.Manager),
            ("password", user => user.HasPassword),
            ("subject", user => user.Subject),
            ("disabled", user => user.Disabled)
        );

    private static ImmutableList<string> Words(ImmutableList<AccessRole> roles) =>
        roles.ConvertAll(role => CommandSyntax.Word(role));

    private static string RouteOf(string things, CommandContext call) =>
        $"{things}/{Uri.EscapeDataString(call.Get(Name))}";
}
