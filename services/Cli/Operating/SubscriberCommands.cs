using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi subscriber</c>: manages the subscribers' own logins to the broker.</summary>
internal static class SubscriberCommands
{
    private static readonly Argument<string> Name = CommandSyntax.Argument<string>(
        "NAME",
        "The subscriber's name, in lower-case letters, digits and hyphens."
    );

    public static Command Create() =>
        new("subscriber", "Manages the subscribers' logins to the broker.")
        {
            new Command("add", "Creates a login, with limits on its queues. Its password is shown only once.")
            {
                Name,
            }.WithPortalAction(AddAsync),
            new Command("list", "Lists the subscribers, and how many releases wait for each.").WithPortalAction(
                ListAsync
            ),
            new Command("remove", "Removes a login and its queues.") { Name }.WithPortalAction(RemoveAsync),
        };

    private static async Task<int> AddAsync(CommandContext context)
    {
        var added = await context.Portal.PostAsync<SubscriberDetails>(
            "subscribers",
            new NewSubscriber(context.Get(Name))
        );
        return context.WriteResult(
            Sheet.Record(("subscriber", added.Name), ("url", added.Url), ("queue", added.Queue))
        );
    }

    private static async Task<int> ListAsync(CommandContext context)
    {
        var sheet = Sheet.Of(
            await context.Portal.GetAsync<List<SubscriberDetails>>("subscribers"),
            ("subscriber", subscriber => subscriber.Name),
            ("login", subscriber => subscriber.Login),
            ("queue", subscriber => subscriber.Queue),
            ("waiting", subscriber => subscriber.Waiting),
            ("added_by", subscriber => subscriber.AddedBy),
            ("added_at", subscriber => subscriber.AddedAt)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> RemoveAsync(CommandContext context)
    {
        await context.Portal.DeleteAsync($"subscribers/{Uri.EscapeDataString(context.Get(Name))}");
        context.WriteStatus("Removed.");
        return Tool.ExitSuccess;
    }
}
