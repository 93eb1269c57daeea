using Mpi.FileWriting;
using Mpi.Hosting;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi replay</c>: recalculates from the journal, verifies the stored results against it, or rebuilds derived data
/// from it (docs/operations.md, "Replay").
/// </summary>
internal static class ReplayCommand
{
    private static readonly Role[] EventSourcedServices =
    [
        .. Enum.GetValues<Role>().Where(role => role != Role.Portal),
    ];

    private static readonly Option<bool> Verify = CommandSyntax.Option<bool>(
        "--verify",
        "Only checks the platform: recalculates every release from the original "
            + "files and reports any difference. Changes nothing."
    );
    private static readonly Option<bool> Rebuild = CommandSyntax.Option<bool>(
        "--rebuild",
        "Rebuilds the read models, and the data of any derived service that has lost its schema, "
            + "instead of recalculating."
    );
    private static readonly Option<string?> Manager = CommandSyntax.Option<string?>(
        "--manager",
        "Recalculates only this manager."
    );
    private static readonly Option<Quarter?> From = CommandSyntax.Option<Quarter?>(
        "--from",
        "Reads only the files for this quarter and later ones again."
    );
    private static readonly Option<string?> Reason = CommandSyntax.Option<string?>(
        "--reason",
        "The reason, which is recorded in the journal."
    );

    public static Command Create() =>
        new Command(
            "replay",
            "Recalculates all figures after a fix to data or code. "
                + "Adds entries to the journal, clears every draft rejection unless --manager is given, "
                + "and creates a restatement draft if a published figure changes. "
                + "To check without changing anything, use --verify."
        )
        {
            Verify,
            Rebuild,
            Manager,
            From,
            Reason,
            DecisionSubmitter.DryRun,
            DecisionSubmitter.Yes,
        }.WithPortalAction(RunAsync);

    /// <summary>
    /// Recalculates every release, and checks the journal, each service's events and the stored blobs.
    /// </summary>
    public static async Task<int> VerifyAsync(CommandContext context) =>
        context.ShowVerification(
            await InstallationVerifier.VerifyAsync(new RemoteInstallation(context.Portal), context.ReportProgress)
        );

    /// <summary>Asks each service to send its events again, and waits until all of them have been processed.</summary>
    public static async Task<int> RebuildAsync(CommandContext context)
    {
        if (PortalClient.LocalInstallation(context) is { IsRunning: true } local)
        {
            context.WriteStatus("Creating any missing schemas.");
            await Roles.MigrateAsync(local.Settings, context.CancellationToken);
        }

        var portal = context.Portal;
        var initialStatus = await WaitForStatusAsync(context, status => status.Head is not null);
        var lastEntry = initialStatus.Head!.Number;
        var resent = new List<(Role Role, int Outcomes)>();
        foreach (var role in EventSourcedServices)
        {
            context.WriteStatus($"Rebuilding from {Topology.NameOf(role)}.");
            var response = await portal.PostAsync<Done>($"services/{Topology.NameOf(role)}/rebuild");
            resent.Add((role, response.Count));
        }

        await context.WaitUntilAsync(portal, "publication to process the journal", async () =>
        {
            var pending = await portal.PostAsync<PendingRestorations>("restorations");
            return pending is { Count: 0 } ? pending : null;
        });
        await context.WaitUntilDraftedAsync(portal, 0, lastEntry);
        await WaitForStatusAsync(context, HasNoBacklog);
        context.WriteResult(
            Sheet.Of(resent, ("service", row => row.Role), ("outcomes_sent_again", row => row.Outcomes))
        );
        context.WriteNote($"Rebuilt up to entry {lastEntry}. Subscribers were sent nothing.");
        return Tool.ExitSuccess;
    }

    private static Task<int> RunAsync(CommandContext context)
    {
        var (verify, rebuild) = (context.Get(Verify), context.Get(Rebuild));
        var dryRun = context.Get(DecisionSubmitter.DryRun);
        if (!verify && !rebuild)
        {
            var decision = new NewDecision(
                new RecalculationRequested(context.Get(From)),
                context.Get(Manager),
                context.Get(Reason) ?? "No reason given"
            );
            if (dryRun)
                return DecisionPreview.ShowAsync(context, decision);

            var scope = decision.Manager ?? "every manager";
            context.Confirm(
                $"This records a recalculation of {scope} in the journal. "
                    + "To check without writing, use --verify. Continue?",
                "Nothing was recorded."
            );
            return DecisionSubmitter.RecordAsync(context, decision);
        }

        var hasRecalculationOption = context.Get(Manager) is not null || context.Get(From) is not null || dryRun;
        if ((verify && rebuild) || hasRecalculationOption)
            throw new UsageException(
                "--verify and --rebuild cover the whole platform. "
                    + "Give one of them, without --manager, --from or --dry-run."
            );

        return verify ? VerifyAsync(context) : RebuildAsync(context);
    }

    private static bool HasNoBacklog(PlatformStatus status) =>
        status.Services.TrueForAll(service => service is { Waiting: 0, Backlog: { Parked: 0, Unrelayed: 0 } });

    /// <summary>Waits until the portal has started, every service answers, and the condition is true.</summary>
    private static Task<PlatformStatus> WaitForStatusAsync(
        CommandContext context,
        Func<PlatformStatus, bool> condition
    ) => context.WaitUntilAsync(context.Portal, "the services to settle", async () =>
        {
            if (await context.Portal.TryGetStatusAsync() is not { } status)
                return null;

            var allAnswer = status.Services.TrueForAll(service => service.Backlog is not null);
            return allAnswer && condition(status) ? status : null;
        });
}
