using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi export statement</c>: the public statement of how a release was made.</summary>
internal static class StatementCommand
{
    public static Command Create() =>
        new Command("statement", "Exports the public statement of how a release was made.")
            .WithOptions(ExportCommands.AsAt, ExportCommands.Release)
            .WithPortalAction(ShowAsync);

    private static async Task<int> ShowAsync(CommandContext context)
    {
        var route = PortalClient.Route(
            "statement",
            ("release", context.Get(ExportCommands.Release)),
            ("asAt", context.Get(ExportCommands.AsAt))
        );
        var statement = await context.Portal.GetAsync<ReleaseStatement>(route);

        context.WriteNote(
            $"{statement.Release}, under methodology version {statement.MethodologyVersion}. "
                + $"Managers reporting: {statement.Sufficiency.Managers}, missing: {statement.Sufficiency.MissingManagers}. "
                + $"Four-eyes rule: {(statement.FourEyes ? "on" : "off")}."
        );
        if (statement.RestatementReason is { } reason)
            context.WriteNote($"Reason for the restatement: {reason}");
        if (statement.Checks is { } checks)
            context.WriteNote($"Checks accepted: {checks.Accepted}, left open: {checks.Open}.");
        foreach (var judgement in statement.Judgements)
            context.WriteNote($"{judgement.Kind}: {judgement.Count}.");

        var sheet = Sheet.Of(
            statement.Indices,
            ("currency", index => index.Currency),
            ("category", index => index.Category),
            ("managers", index => index.Managers),
            ("mandates", index => index.Mandates),
            ("largest_manager_share", index => Rate.Of(index.LargestManagerShare))
        );
        return context.WriteResult(sheet, statement);
    }
}
