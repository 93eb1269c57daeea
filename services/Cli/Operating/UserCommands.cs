using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi user</c>: manages user accounts (docs/access.md).</summary>
internal static class UserCommands
{
    public static readonly Argument<string> Name = CommandSyntax.Argument<string>(
        "NAME",
        "The user's name, under which their decisions are recorded."
    );
    public static readonly Option<string?> Manager = CommandSyntax.Option<string?>(
        "--manager",
        "The manager that the user acts for."
    );

    private static readonly Option<AccessRole[]> AssignedRoles = CommandSyntax.Option<AccessRole[]>(
        "--role",
        "A role to give the user. Can be repeated.",
        required: true
    );
    private static readonly Option<string?> SubjectOption = CommandSyntax.Option<string?>(
        "--subject",
        "The user's subject identifier at the OpenID Connect provider. Such a user gets no password."
    );
    private static readonly Argument<string> SubjectArgument = CommandSyntax.Argument<string>(
        "SUBJECT",
        "The user's subject identifier at the provider, or \"\" to remove the link."
    );

    public static Command Create() =>
        new("user", "Manages user accounts. Requires the administrator's token.")
        {
            new Command("add", "Adds a user, and shows a one-time link for setting their password.")
            {
                Name,
                AssignedRoles,
                Manager,
                SubjectOption,
            }.WithPortalAction(AddAsync),
            new Command("list", "Lists all users.").WithPortalAction(ListAsync),
            new Command("roles", "Replaces a user's roles, with immediate effect.")
            {
                Name,
                AssignedRoles,
                Manager,
            }.WithPortalAction(SetRolesAsync),
            new Command("subject", "Links a user to an identity at the OpenID Connect provider.")
            {
                Name,
                SubjectArgument,
            }.WithPortalAction(SetSubjectAsync),
            new Command(
                "reset",
                "Clears a user's password, ends their sessions, and shows a link for setting a new password."
            )
            {
                Name,
            }.WithPortalAction(ResetAsync),
            new Command(
                "disable",
                "Disables a user, and revokes their sessions, password and token. The name stays reserved."
            )
            {
                Name,
            }.WithPortalAction(DisableAsync),
            new Command("enable", "Enables a disabled user, who can then be given a new password or token.")
            {
                Name,
            }.WithPortalAction(EnableAsync),
        };

    public static ImmutableList<string> RoleNames(ImmutableList<AccessRole> roles) =>
        roles.ConvertAll(role => CommandSyntax.FormatValue(role));

    private static async Task<int> AddAsync(CommandContext context)
    {
        var request = new NewUser(
            context.Get(Name),
            [.. context.Get(AssignedRoles)],
            context.Get(Manager),
            context.Get(SubjectOption)
        );
        return Show(context, await context.Portal.PostAsync<UserDetails>("users", request));
    }

    private static async Task<int> ListAsync(CommandContext context) =>
        context.WriteResult(SheetOf(await context.Portal.GetAsync<UserDetails[]>("users")));

    private static Task<int> SetRolesAsync(CommandContext context) =>
        UpdateAsync(context, new UserChange([.. context.Get(AssignedRoles)], context.Get(Manager)));

    private static Task<int> SetSubjectAsync(CommandContext context) =>
        UpdateAsync(context, new UserChange(Subject: context.Get(SubjectArgument)));

    private static async Task<int> ResetAsync(CommandContext context) =>
        Show(context, await context.Portal.PostAsync<UserDetails>($"{RouteOf(context)}/reset"));

    private static Task<int> DisableAsync(CommandContext context) =>
        UpdateAsync(context, new UserChange(Disabled: true));

    private static Task<int> EnableAsync(CommandContext context) =>
        UpdateAsync(context, new UserChange(Disabled: false));

    private static async Task<int> UpdateAsync(CommandContext context, UserChange change) =>
        Show(context, await context.Portal.PatchAsync<UserDetails>(RouteOf(context), change));

    private static int Show(CommandContext context, UserDetails user)
    {
        var sheet = SheetOf([user]);
        context.WriteResult(Sheet.Record([.. sheet.Columns.Zip(sheet.Rows[0])]), user);

        // The link goes on a line of its own, because a table cell would wrap it.
        if (user.Link is not null)
        {
            context.WriteNote($"Give this link to {user.Name} only. It sets the password once, within three days:");
            context.WriteNote(user.Link);
        }
        return Tool.ExitSuccess;
    }

    private static Sheet SheetOf(UserDetails[] users) =>
        Sheet.Of(
            users,
            ("name", user => user.Name),
            ("roles", user => RoleNames(user.Roles)),
            ("manager", user => user.Manager),
            ("password", user => user.HasPassword),
            ("subject", user => user.Subject),
            ("disabled", user => user.Disabled)
        );

    private static string RouteOf(CommandContext context) => $"users/{Uri.EscapeDataString(context.Get(Name))}";
}
