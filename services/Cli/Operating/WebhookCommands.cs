using Mpi.FileWriting;

namespace Mpi.Cli;

internal static class WebhookCommands
{
    private static readonly Argument<string> Id = CommandSyntax.Argument<string>("ID", "As in `mpi webhook list`.");

    public static Command Create() =>
        new("webhook", "Manages the addresses that are told of each release.")
        {
            Add(),
            new Command("list", "Shows how far each has got, and why any is failing.").Online(async call =>
                call.Show(
                    Sheet.Of(
                        await call.Portal.GetAsync<List<WebhookDetails>>("webhooks"),
                        ("id", hook => hook.Id),
                        ("url", hook => hook.Url),
                        ("registered_by", hook => hook.RegisteredBy),
                        ("delivered", hook => hook.Delivered),
                        ("failures", hook => hook.Failures),
                        ("next_attempt", hook => hook.Failures > 0 ? hook.NextAttempt : null),
                        ("trouble", hook => hook.Trouble)
                    )
                )
            ),
            new Command("retry", "Tries a failing or stopped webhook again now.") { Id }.Online(async call =>
            {
                await call.Portal.PostAsync<WebhookDetails>($"{RouteOf(call)}/retry");
                call.Say("It is due now. See `mpi webhook list`.");
                return Tool.Done;
            }),
            new Command("remove", "Sends it nothing more.") { Id }.Online(async call =>
            {
                await call.Portal.DeleteAsync(RouteOf(call));
                call.Say("Removed.");
                return Tool.Done;
            }),
        };

    private static Command Add()
    {
        var address = CommandSyntax.Argument<string>("URL", "The receiver.");
        var after = CommandSyntax.Option<int?>(
            "--after",
            "Also sends the releases after this sequence; 0 for all of them."
        );
        return new Command("add", "Registers a receiver. Its signing secret is shown once.") { address, after }.Online(
            async call =>
            {
                if (!Uri.TryCreate(call.Get(address), UriKind.Absolute, out var url))
                    throw new UsageException("Give the receiver's address as https://HOST/PATH.");

                var hook = await call.Portal.PostAsync<WebhookDetails>(
                    "webhooks",
                    new NewWebhook(url, call.Get(after))
                );
                return call.Show(Sheet.Record(("id", hook.Id), ("url", hook.Url), ("secret", hook.Secret)));
            }
        );
    }

    private static string RouteOf(CommandContext call) => $"webhooks/{Uri.EscapeDataString(call.Get(Id))}";
}
