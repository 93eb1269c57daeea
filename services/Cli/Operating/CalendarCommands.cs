using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi quarter</c> and <c>mpi holiday</c>: submission deadlines, and who has met them.</summary>
internal static class CalendarCommands
{
    public static Command Quarter()
    {
        var quarter = CommandSyntax.Argument<Quarter?>(
            "QUARTER",
            "A quarter such as 2025Q2. The default is the last quarter that has ended.",
            optional: true
        );
        var command = new Command(
            "quarter",
            "Shows which managers have submitted a quarter's returns, which were refused and which are missing."
        )
        {
            quarter,
            CommandContext.WorkbookOption,
        };
        return command.WithPortalAction(context => ShowQuarterAsync(context, context.Get(quarter)));
    }

    public static Command Holiday()
    {
        var day = CommandSyntax.Argument<DateOnly>("DAY", "A date such as 2025-04-21.");
        var working = CommandSyntax.Option<bool>("--working", "Marks the date as a working day instead.");
        var reason = CommandSyntax.Option<string>(
            "--reason",
            "The reason for the change, which is recorded.",
            required: true
        );
        var command = new Command("holiday", "Marks a date as a bank holiday, which does not count towards deadlines.")
        {
            day,
            working,
            reason,
        };
        return command.WithPortalAction(context =>
            SetHolidayAsync(
                context,
                new NewHoliday(context.Get(day), Holiday: !context.Get(working), context.Get(reason))
            )
        );
    }

    private static async Task<int> ShowQuarterAsync(CommandContext context, Quarter? quarter)
    {
        var route = PortalClient.Route("collection", ("quarter", quarter));
        var (deadline, managers) = await context.Portal.GetAsync<QuarterCollection>(route);
        context.WriteNote($"Returns for {deadline.Quarter} are due on {deadline.Day:dddd d MMMM yyyy}.");
        var sheet = Sheet.Of(
            managers,
            ("manager", row => row.Manager),
            ("quarter", _ => deadline.Quarter),
            ("deadline", _ => deadline.Day),
            ("status", row => row.Status),
            ("late", row => row.Late),
            ("submission", row => row.Submission),
            ("received", row => row.At)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> SetHolidayAsync(CommandContext context, NewHoliday request)
    {
        await context.Portal.PostAsync<Done>("holidays", request);
        return context.WriteResult(Sheet.Record(("day", request.Day), ("holiday", request.Holiday)));
    }
}
