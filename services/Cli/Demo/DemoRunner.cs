using Mpi.Cli.LocalServers;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>Plays the managers, an operator, an approver and a subscriber against a running installation.</summary>
internal sealed class DemoRunner(CommandContext call, Installation installation, BlobStore files)
{
    private readonly Dictionary<string, SshKeyPair> keys = [];
    private long head;
    private int refused;
    private IndexPublished? received;

    /// <returns>The last release that the subscriber received, and how many files were refused.</returns>
    public async Task<(IndexPublished? Release, int Refused)> RunAsync(
        InputFiles consignment,
        PortalClient administrator
    )
    {
        // Four eyes: whoever registers the managers cannot approve what follows from it.
        using var registrar = await SignInAsync(DemoAccounts.Operator, AccessRole.Operator, administrator);
        using var approver = await SignInAsync(DemoAccounts.Approver, AccessRole.Approver, administrator);
        await using var subscriber = await Subscriber.ConnectAsync(
            installation.RabbitMq.SubscriberUrl,
            call.Cancellation
        );

        call.Say($"Registering {consignment.Managers.Count} managers, each with an SSH key of its own.");
        foreach (var (index, (code, manager)) in consignment.Managers.Index())
        {
            keys[code] = await SshKeyPair.GenerateAsync(
                installation.PathOf($"demo/keys/manager-{index + 1}"),
                call.Cancellation
            );
            var contact = new Contact([keys[code].PublicKey], ZipPassword: call.Get(LocalFile.Password));
            head = (await registrar.PostAsync<Recorded>("managers", new NewManager(code, manager, contact)))
                .Entries[^1]
                .Number;
        }

        foreach (var round in consignment.Rounds)
        {
            await SendAsync(round, registrar);
            while (round.Due(await approver.DraftsAsync(), received is null) is { } draft)
                await ApproveAsync(draft, approver, subscriber);
        }

        if (keys.ContainsKey(InventedFiduciary.Code))
            await ReportAsync(registrar);

        foreach (var name in new[] { DemoAccounts.Operator, DemoAccounts.Approver })
            await administrator.DeleteAsync($"tokens/{name}");
        return (received, refused);
    }

    private async Task<PortalClient> SignInAsync(string name, AccessRole role, PortalClient administrator) =>
        new(
            administrator.Url,
            (await administrator.PostAsync<TokenDetails>("tokens", new NewToken(name, [role]))).Secret!,
            call.Cancellation
        );

    /// <summary>Managers send side by side, and each sends its own files in order.</summary>
    private async Task SendAsync(QuarterFiles round, PortalClient portal)
    {
        if (round.Files.Count > 0)
            call.Say($"{round.Quarter}: sending {round.Files.Count} files by SFTP.");

        var waves = round
            .Files.GroupBy(file => file.Manager)
            .SelectMany(own => own.Index())
            .GroupBy(file => file.Index, file => file.Item);
        foreach (var wave in waves)
        {
            await Parallel.ForEachAsync(wave, call.Cancellation, async (file, token) =>
            {
                var (name, content) = (file.Sent.Name, files.Get(file.Sent.Original));
                await SftpUpload.SendAsync(
                    installation.Sftp.Url,
                    installation.Sftp.HostKeyFingerprint,
                    keys[file.Manager!].PrivateKeyFile,
                    [(name + ChecksumFile.Extension, ChecksumFile.For(name, content)), (name, content)],
                    token
                );
            });

            var records = await call.DraftedAsync(portal, head, head += wave.Count());
            refused += records.Count(record =>
                CalcCommand.SayVerdict(
                    call,
                    $"  {((FileSent)record.Entry.Input).Name}",
                    record.Verdicts![0],
                    portal.Blobs,
                    sayWarnings: false
                )
            );
        }
    }

    private async Task ReportAsync(PortalClient portal)
    {
        var reports = default(ManagerResults);
        foreach (
            var input in new JournalPayload[]
            {
                new PortfoliosProfiled(InventedFiduciary.Profiles),
                new CompositesDefined(InventedFiduciary.Composites),
                new ObjectiveSet(InventedFiduciary.Mandate, InventedFiduciary.Objective),
            }
        )
        {
            var recorded = await portal.PostAsync<Recorded>(
                "journal",
                new NewDecision(input, InventedFiduciary.Code, "For the demo")
            );
            reports = (await call.DraftedAsync(portal, recorded))[^1].Contribution;
        }

        call.Say($"{InventedFiduciary.Code} sent valuations, and has two composites and an objective.");
        foreach (var composite in portal.Blobs.Load(reports!.Reports.Composites!).Composites)
        {
            var year = composite.Years[^1];
            call.Say(
                $"  {composite.Definition.Name}: {year.Relative ?? year.Net:0.00%} "
                    + $"{(year.Relative is null ? "net" : "against liabilities")} "
                    + $"from {year.From} to {year.To}, with {year.Portfolios} schemes."
            );
        }

        var success = portal.Blobs.Load(reports.Risk).Mandates[0].Success![0];
        call.Say($"  It achieved {success.Objective.Describe()}, in {success.Successes} of {success.Windows} windows.");
    }

    private async Task ApproveAsync(Draft draft, PortalClient approver, Subscriber subscriber)
    {
        var release = await approver.PostAsync<Release>("approvals", new NewApproval(draft.Id, AllowMissing: true));
        await call.PublishedAsync(approver, release);
        received = await call.UntilAsync(approver, "the subscriber", () =>
            Task.FromResult(
                subscriber.Bodies.TryRead(out var body)
                && Json.Read<IndexPublished>(body) is var message
                && message.Hash == release.Hash
                    ? message
                    : null
            )
        );
        call.Say(
            $"  Approved. The subscriber to {Subscriber.Exchange} received {received.ReleaseId}"
                + (
                    received.Supersedes is { } old
                        ? $", which supersedes {old}. Monthly returns restated: {received.Restated.Count}."
                        : "."
                )
        );
    }
}
