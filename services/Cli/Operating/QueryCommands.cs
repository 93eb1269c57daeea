using Mpi.FileWriting;
using Mpi.History;

namespace Mpi.Cli;

/// <summary><c>mpi query</c> and <c>mpi remind</c>: messages to managers, which are recorded and emailed.</summary>
internal static class QueryCommands
{
    private static readonly Argument<long> Number = CommandSyntax.Argument<long>(
        "QUERY",
        "The query's number, as shown by `mpi query list`."
    );
    private static readonly Argument<string> Text = CommandSyntax.Argument<string>(
        "TEXT",
        "The message, which both the operator and the manager can read."
    );

    public static Command Create() =>
        new("query", "Asks a manager about its data, and follows the conversation.")
        {
            Raise(),
            List(),
            new Command("show", "Shows a query's messages, and the files sent in answer.") { Number }.WithPortalAction(
                ShowAsync
            ),
            new Command("reply", "Replies to an open query. A manager may reply to its own.")
            {
                Number,
                Text,
            }.WithPortalAction(context => AddMessageAsync(context, "replies")),
            new Command("close", "Closes a query, with a message that says how it was settled.")
            {
                Number,
                Text,
            }.WithPortalAction(context => AddMessageAsync(context, "closure")),
        };

    public static Command Remind()
    {
        var quarter = CommandSyntax.Argument<Quarter>("QUARTER", "A quarter such as 2025Q2.");
        var command = new Command("remind", "Emails a reminder to a manager that has no accepted file for a quarter.")
        {
            DecisionSubmitter.Manager,
            quarter,
        };
        return command.WithPortalAction(context =>
            SendAsync(
                context,
                "reminders",
                new NewReminder(context.Get(DecisionSubmitter.Manager), context.Get(quarter))
            )
        );
    }

    private static Command Raise()
    {
        var submission = CommandSyntax.Option<long?>("--submission", "The number of the submission in question.");
        var mandate = MandateCommands.MandateOption;
        var month = CommandSyntax.Option<Month?>("--month", "The month in question.");
        var check = CommandSyntax.Option<string?>("--check", "The id of the draft's check that prompted the query.");
        var dryRun = CommandSyntax.Option<bool>(
            "--dry-run",
            "Shows the email and its recipients, without sending or recording anything."
        );
        var command = new Command("raise", "Raises a query, and emails it to the manager.")
        {
            DecisionSubmitter.Manager,
            Text,
            submission,
            mandate,
            MandateCommands.CurrencyOption,
            month,
            check,
            dryRun,
        };
        return command.WithPortalAction(context =>
        {
            var query = new NewQuery(
                context.Get(DecisionSubmitter.Manager),
                context.Get(Text),
                context.Get(submission),
                MandateCommands.MandateFromOptions(context),
                context.Get(month),
                context.Get(check)
            );
            return context.Get(dryRun) ? PreviewAsync(context, query) : SendAsync(context, "queries", query);
        });
    }

    private static Command List()
    {
        var manager = CommandSyntax.Option<string?>("--manager", "Lists only this manager's queries.");
        var all = CommandSyntax.Option<bool>("--all", "Also lists the closed queries.");
        return new Command("list", "Lists the open queries.") { manager, all }.WithPortalAction(context =>
            ListAsync(context, context.Get(manager), context.Get(all))
        );
    }

    private static async Task<int> ListAsync(CommandContext context, string? manager, bool all)
    {
        var route = PortalClient.Route("queries", ("manager", manager), ("all", all));
        var queries = await context.Portal.GetAsync<List<QueryDetails>>(route);
        var sheet = Sheet.Of(
            queries,
            ("query", query => query.Number),
            ("manager", query => query.Manager),
            ("status", query => query.Status),
            ("submission", query => query.Submission),
            ("mandate", query => query.Mandate?.Name),
            ("currency", query => query.Mandate?.Currency),
            ("month", query => query.Month),
            ("check", query => query.Check),
            ("updated", query => query.Messages[^1].At),
            ("question", query => TextFor(context, query.Messages[0]))
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> ShowAsync(CommandContext context)
    {
        var query = await context.Portal.GetAsync<QueryDetails>($"queries/{context.Get(Number)}");
        context.WriteNote(
            $"Query {query.Number} to {query.Manager}{query.About()}: {CommandSyntax.FormatValue(query.Status)}."
        );
        var sheet = Sheet.Of(
            query.Messages,
            ("entry", message => message.Entry),
            ("at", message => message.At),
            ("by", message => message.By),
            ("kind", message => message.Kind),
            ("email", message => message.Email),
            ("outcome", message => message.Outcome),
            ("text", message => TextFor(context, message))
        );
        return context.WriteResult(sheet);
    }

    /// <summary>A table has one line for each message. CSV and JSON keep the line breaks.</summary>
    private static string TextFor(CommandContext context, QueryMessage message) =>
        context.Format == Format.Table ? message.Text.Replace('\n', ' ').Replace('\t', ' ') : message.Text;

    private static async Task<int> PreviewAsync(CommandContext context, NewQuery query)
    {
        var email = await context.Portal.PostAsync<EmailPreview>("queries/previews", query);
        foreach (var line in email.Body.Split('\n'))
            context.WriteNote(line);

        var sheet = Sheet.Record(("to", email.To), ("subject", email.Subject), ("email", email.Status));
        return context.WriteResult(sheet, json: email);
    }

    private static Task<int> AddMessageAsync(CommandContext context, string resource) =>
        SendAsync(context, $"queries/{context.Get(Number)}/{resource}", new NewQueryMessage(context.Get(Text)));

    private static async Task<int> SendAsync(CommandContext context, string route, object body)
    {
        var recorded = await context.Portal.PostAsync<Recorded>(route, body);
        await context.WaitUntilDraftedAsync(context.Portal, recorded);

        var entry = recorded.Entries[0];
        var sheet = Sheet.Record(
            ("entry", entry.Number),
            ("manager", entry.Manager),
            ("recorded", entry.Input.Describe()),
            ("email", ((Correspondence)entry.Input).Email)
        );
        return context.WriteResult(sheet);
    }
}
