using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi webhook</c>: manages the URLs that are notified of each release.</summary>
internal static class WebhookCommands
{
    private static readonly Argument<string> Id = CommandSyntax.Argument<string>(
        "ID",
        "The webhook's id, as shown by `mpi webhook list`."
    );
    private static readonly Argument<string> Url = CommandSyntax.Argument<string>(
        "URL",
        "The URL that receives the notifications."
    );
    private static readonly Option<int?> After = CommandSyntax.Option<int?>(
        "--after",
        "Also sends the existing releases after this sequence number. Use 0 for all of them."
    );

    public static Command Create() =>
        new("webhook", "Manages the webhooks that are notified of each release.")
        {
            new Command("add", "Registers a webhook. Its signing secret is shown only once.")
            {
                Url,
                After,
            }.WithPortalAction(AddAsync),
            new Command("list", "Lists the webhooks, with their delivery progress and any error.").WithPortalAction(
                ListAsync
            ),
            new Command("retry", "Retries a failing or stopped webhook now.") { Id }.WithPortalAction(RetryAsync),
            new Command("remove", "Removes a webhook, so that it receives no more releases.") { Id }.WithPortalAction(
                RemoveAsync
            ),
        };

    private static async Task<int> AddAsync(CommandContext context)
    {
        if (!Uri.TryCreate(context.Get(Url), UriKind.Absolute, out var url))
            throw new UsageException("Give the receiver's address as https://HOST/PATH.");

        var hook = await context.Portal.PostAsync<WebhookDetails>("webhooks", new NewWebhook(url, context.Get(After)));
        return context.WriteResult(Sheet.Record(("id", hook.Id), ("url", hook.Url), ("secret", hook.Secret)));
    }

    private static async Task<int> ListAsync(CommandContext context)
    {
        var hooks = await context.Portal.GetAsync<List<WebhookDetails>>("webhooks");
        var sheet = Sheet.Of(
            hooks,
            ("id", hook => hook.Id),
            ("url", hook => hook.Url),
            ("registered_by", hook => hook.RegisteredBy),
            ("delivered", hook => hook.Delivered),
            ("failures", hook => hook.Failures),
            ("next_attempt", hook => hook.Failures > 0 ? hook.NextAttempt : null),
            ("trouble", hook => hook.Trouble)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> RetryAsync(CommandContext context)
    {
        await context.Portal.PostAsync<WebhookDetails>($"{RouteOf(context)}/retry");
        context.WriteStatus("The webhook will be retried now. See `mpi webhook list`.");
        return Tool.ExitSuccess;
    }

    private static async Task<int> RemoveAsync(CommandContext context)
    {
        await context.Portal.DeleteAsync(RouteOf(context));
        context.WriteStatus("Removed.");
        return Tool.ExitSuccess;
    }

    private static string RouteOf(CommandContext context) => $"webhooks/{Uri.EscapeDataString(context.Get(Id))}";
}
