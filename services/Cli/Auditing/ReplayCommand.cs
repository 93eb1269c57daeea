using Mpi.FileWriting;
using Mpi.Hosting;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class ReplayCommand
{
    private static readonly Role[] EventSourced = [.. Enum.GetValues<Role>().Where(role => role != Role.Portal)];

    public static Command Create()
    {
        var verify = CommandSyntax.Option<bool>(
            "--verify",
            "Recomputes every release from the original files, and writes nothing."
        );
        var rebuild = CommandSyntax.Option<bool>(
            "--rebuild",
            "Rebuilds the read models, and any derived service that has lost its schema."
        );
        var manager = CommandSyntax.Option<string?>("--manager", "Recalculates only this manager.");
        var from = CommandSyntax.Option<Quarter?>(
            "--from",
            "Reads again only the files for this quarter and later ones."
        );
        var reason = CommandSyntax.Option<string?>("--reason", "Why. It goes on the record.");
        return new Command(
            "replay",
            "Recalculates after a fix to data or code, on the record. It ends in a restatement or in no change."
        )
        {
            verify,
            rebuild,
            manager,
            from,
            reason,
            DecisionSubmitter.DryRun,
        }.Online(call =>
        {
            var recalculates =
                call.Get(manager) is not null || call.Get(from) is not null || call.Get(DecisionSubmitter.DryRun);
            var decision = new NewDecision(
                new RecalculationRequested(call.Get(from)),
                call.Get(manager),
                call.Get(reason) ?? "No reason given"
            );
            return (call.Get(verify), call.Get(rebuild), recalculates) switch
            {
                (true, false, false) => VerifyAsync(call),
                (false, true, false) => RebuildAsync(call),
                (false, false, _) => call.Get(DecisionSubmitter.DryRun)
                    ? DecisionSubmitter.PreviewAsync(call, decision)
                    : DecisionSubmitter.RecordAsync(call, decision),
                _ => throw new UsageException(
                    "--verify and --rebuild each cover everything, and go with no other option."
                ),
            };
        });
    }

    public static async Task<int> VerifyAsync(CommandContext call)
    {
        var portal = call.Portal;
        var status = await portal.StatusAsync();

        // Releases are read first, so that none can run past the journal that is read after them.
        var releases = await portal.ReleasesAsync();
        var journal = (await portal.JournalAsync())
            .Index()
            .TakeWhile(record =>
                record.Item.Entry.Number == record.Index + 1 || record.Index < releases.LastOrDefault()?.Cut
            )
            .Select(record => record.Item);
        var archive = new Archive([.. journal], releases);
        var verification = new Verifier(archive, portal.Blobs, call.Progress).Verify();
        var faults = verification.Faults.ToBuilder();
        if (
            archive.Journal.Find(record => record.Entry.Number == status.Head?.Number) is { } head
            && head.Entry.Hash != status.Head!.Hash
        )
            faults.Add(
                $"The portal's copy of the journal differs from ingestion's, at or before entry {head.Entry.Number}."
            );

        foreach (var role in EventSourced)
        {
            call.Progress($"Checking the events of {Topology.NameOf(role)}");
            faults.AddRange(
                status.Services.Find(service => service.Role == role)?.Backlog is null
                    ? [$"The events of {Topology.NameOf(role)} were not checked, because it does not answer."]
                    : (await portal.GetAsync<EventAudit>($"services/{Topology.NameOf(role)}/audit")).Faults
            );
        }

        call.Progress("Checking the calculated batches");
        faults.AddRange(
            (await portal.GetAsync<List<string>>("damaged-blobs"))
                .Except(archive.Evidence().Select(blob => blob.Hash))
                .Select(hash => $"The stored content {hash} has been altered.")
        );
        return call.ShowVerification(verification with { Faults = faults.ToImmutable() });
    }

    public static async Task<int> RebuildAsync(CommandContext call)
    {
        if (PortalClient.LocalTo(call) is { IsRunning: true } local)
        {
            call.Say("Making any schema that is missing.");
            await Roles.MigrateAsync(local.Settings, call.Cancellation);
        }

        var portal = call.Portal;
        var head = (await call.SettledAsync(portal, status => status.Head is not null)).Head!.Number;
        var resent = new List<(Role Role, int Outcomes)>();
        foreach (var role in EventSourced)
        {
            call.Say($"Rebuilding from {Topology.NameOf(role)}.");
            resent.Add((role, (await portal.PostAsync<Done>($"services/{Topology.NameOf(role)}/rebuild")).Count));
        }

        await call.UntilAsync(portal, "publication to take in the journal", async () =>
            await portal.PostAsync<PendingRestorations>("restorations") is { Count: 0 } none ? none : null
        );
        await call.DraftedAsync(portal, 0, head);
        await call.SettledAsync(portal, status =>
            status.Services.TrueForAll(service => service is { Waiting: 0, Backlog: { Parked: 0, Unrelayed: 0 } })
        );
        call.Show(Sheet.Of(resent, ("service", row => row.Role), ("outcomes_sent_again", row => row.Outcomes)));
        call.Tell($"Rebuilt up to entry {head}. Subscribers were sent nothing.");
        return Tool.Done;
    }

    /// <summary>Waits until every service answers, and the condition holds. A portal that is starting afresh is waited for too.</summary>
    private static Task<PlatformStatus> SettledAsync(
        this CommandContext call,
        PortalClient portal,
        Func<PlatformStatus, bool> holds
    ) =>
        call.UntilAsync(portal, "the services to settle", async () =>
            await portal.StatusIfAnyAsync() is { } status
            && status.Services.TrueForAll(service => service.Backlog is not null)
            && holds(status)
                ? status
                : null
        );
}
