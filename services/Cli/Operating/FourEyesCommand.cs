namespace Mpi.Cli;

/// <summary><c>mpi four-eyes</c>: turns the requirement for an independent approver on or off.</summary>
internal static class FourEyesCommand
{
    private enum Switch
    {
        Off,
        On,
    }

    public static Command Create()
    {
        var state = CommandSyntax.Argument<Switch>(
            "STATE",
            "on or off. Use off only for a local installation that one person runs."
        );
        var command = new Command(
            "four-eyes",
            "Turns on or off the rule that nobody may approve a draft that depends on their own decision."
        )
        {
            state,
        };
        return command.RecordsDecision(manager: null, context => new FourEyesSet(context.Get(state) == Switch.On));
    }
}
