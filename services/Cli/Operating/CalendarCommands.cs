using Mpi.FileWriting;

namespace Mpi.Cli;

internal static class CalendarCommands
{
    public static Command Quarter()
    {
        var quarter = CommandSyntax.Argument<Quarter?>(
            "QUARTER",
            "The default is the quarter that ended last.",
            optional: true
        );
        return new Command("quarter", "Shows who has sent a quarter's returns, who was refused and who is missing.")
        {
            quarter,
            CommandContext.Workbook,
        }.Online(async call =>
        {
            var (deadline, managers) = await call.Portal.GetAsync<QuarterCollection>(
                PortalClient.Route("collection", ("quarter", call.Get(quarter)))
            );
            call.Tell($"Returns for {deadline.Quarter} are due on {deadline.Day:dddd d MMMM yyyy}.");
            return call.Show(
                Sheet.Of(
                    managers,
                    ("manager", delivery => delivery.Manager),
                    ("quarter", _ => deadline.Quarter),
                    ("deadline", _ => deadline.Day),
                    ("status", delivery => delivery.Status),
                    ("late", delivery => delivery.Late),
                    ("submission", delivery => delivery.Submission),
                    ("received", delivery => delivery.At)
                )
            );
        });
    }

    public static Command Holiday()
    {
        var day = CommandSyntax.Argument<DateOnly>("DAY", "A date such as 2025-04-21.");
        var working = CommandSyntax.Option<bool>("--working", "Makes it a working day instead.");
        var reason = CommandSyntax.Option<string>("--reason", "Why. It goes on the record.", required: true);
        return new Command("holiday", "Makes a day a bank holiday, for deadlines.") { day, working, reason }.Online(
            async call =>
            {
                await call.Portal.PostAsync<Done>(
                    "holidays",
                    new NewHoliday(call.Get(day), !call.Get(working), call.Get(reason))
                );
                return call.Show(Sheet.Record(("day", call.Get(day)), ("holiday", !call.Get(working))));
            }
        );
    }
}
