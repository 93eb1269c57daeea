using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class SubmissionCommands
{
    private static readonly Argument<long> Number = CommandSyntax.Argument<long>(
        "SUBMISSION",
        "Its number, as in its receipt or `mpi history`."
    );

    public static Command Submit()
    {
        var path = CommandSyntax.Argument<string>(
            "FILE",
            "The submission. A FILE.sha256 beside it vouches that it is whole."
        );
        var manager = CommandSyntax.Option<string?>("--manager", "Whose it is. A manager's own token need not say.");
        return new Command("submit", "Enters a file for a manager, and shows its findings.")
        {
            path,
            manager,
            CommandContext.Workbook,
        }.Online(async call =>
        {
            var file = call.Get(path);
            var route = PortalClient.Route(
                "submissions",
                ("manager", call.Get(manager)),
                ("name", Path.GetFileName(file)),
                ("sha256", LocalFile.VouchedHash(file))
            );
            var record = (
                await call.DraftedAsync(call.Portal, await call.Portal.PostAsync<Recorded>(route, LocalFile.Read(file)))
            )[0];
            if (record.Restates)
                call.Say("It changes published figures, so a restatement waits for approval. See `mpi drafts`.");
            return Show(call, record.Entry, record.Verdicts![0]);
        });
    }

    public static Command Findings()
    {
        var original = CommandSyntax.Option<string?>(
            "--original",
            "Also writes the file, byte for byte as it was sent, to this new path."
        );
        return new Command("findings", "Shows a submission's verdict and findings.")
        {
            Number,
            original,
            CommandContext.Workbook,
        }.Online(async call =>
        {
            var number = call.Get(Number);
            var records = await call.Portal.JournalAsync(after: number - 1);
            if (records is not [{ Entry: { Input: FileSent sent } entry }, ..] || entry.Number != number)
                throw new RefusedException($"There is no submission {number}. See `mpi history`.");

            if (call.Get(original) is { } path)
            {
                var content = call.Portal.Blobs.Get(sent.Original);
                await using var file = new FileStream(path, FileMode.CreateNew);
                await file.WriteAsync(content, call.Cancellation);
            }

            Show(
                call,
                entry,
                records
                    .SelectMany(record => record.Verdicts ?? [])
                    .LastOrDefault(verdict => verdict.Submission == number)
                    ?? throw new RefusedException($"Submission {number} has not been validated yet. See `mpi status`.")
            );
            return Tool.Done;
        });
    }

    public static Command Acknowledge() =>
        new Command(
            "acknowledge",
            "Records that a submission's warnings have been checked, which lets its quarter be approved."
        )
        {
            Number,
        }.Decides(null, call => new WarningsAcknowledged(call.Get(Number)));

    public static Command ConfirmUnit()
    {
        var unit = CommandSyntax.Argument<ReturnUnit>("UNIT", "fraction (0.01 is 1%) or percent (1 is 1%).");
        return new Command(
            "confirm-unit",
            "Settles the unit of a submission that was refused for doubt, and validates it again."
        )
        {
            Number,
            unit,
        }.Decides(null, call => new UnitConfirmed(call.Get(Number), call.Get(unit)));
    }

    public static Command Void()
    {
        var yes = CommandSyntax.Option<bool>("--yes", "Does not preview or ask first.");
        return new Command("void", "Takes a submission out, and validates the manager's later files again without it.")
        {
            Number,
            yes,
        }.Decides(async call =>
        {
            var decision = new NewDecision(new SubmissionVoided(call.Get(Number)));
            if (call.Get(yes) || call.Get(DecisionSubmitter.DryRun) || call.Format != Format.Table)
                return decision;

            await DecisionSubmitter.PreviewAsync(call, decision);
            if (!call.IsAttended)
                return decision;

            call.Say($"Void submission {call.Get(Number)}? [y/N]");
            return Console.ReadLine()?.Trim() is "y" or "Y" or "yes"
                ? decision
                : throw new RefusedException("Nothing was voided.");
        });
    }

    private static int Show(CommandContext call, JournalEntry entry, FileValidationResult verdict) =>
        call.ShowVerdict(
            $"Submission {entry.Number} ({((FileSent)entry.Input).Name})",
            verdict,
            call.Portal.Blobs.Load(verdict.Report)
        );
}
