using Mpi.Cli.LocalServers;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>Acts as the managers, an operator, an approver and a subscriber against a running installation.</summary>
internal sealed class DemoRunner(CommandContext context, Installation installation, BlobStore files)
{
    private readonly Dictionary<string, SshKeyPair> keys = [];
    private long journalHead;
    private int refused;
    private IndexPublished? received;

    /// <returns>The last release that the subscriber received, and how many files were refused.</returns>
    public async Task<(IndexPublished? Release, int Refused)> RunAsync(InputFiles inputs, PortalClient administrator)
    {
        // Two users are needed, because the four-eyes rule stops whoever registers the managers from approving the
        // result.
        using var operatorClient = await SignInAsync(DemoAccounts.Operator, AccessRole.Operator, administrator);
        using var approver = await SignInAsync(DemoAccounts.Approver, AccessRole.Approver, administrator);
        await using var subscriber = await Subscriber.ConnectAsync(
            installation.RabbitMq.SubscriberUrl,
            context.CancellationToken
        );

        context.WriteStatus($"Registering {inputs.Managers.Count} managers, each with an SSH key of its own.");
        foreach (var (index, (code, manager)) in inputs.Managers.Index())
        {
            keys[code] = await SshKeyPair.GenerateAsync(
                installation.PathOf($"demo/keys/manager-{index + 1}"),
                context.CancellationToken
            );
            var contact = new Contact([keys[code].PublicKey], ZipPassword: context.Get(LocalFile.PasswordOption));
            var recorded = await operatorClient.PostAsync<Recorded>("managers", new NewManager(code, manager, contact));
            journalHead = recorded.Entries[^1].Number;
        }

        foreach (var quarterFiles in inputs.Quarters)
        {
            await SendAsync(quarterFiles, operatorClient);
            while (quarterFiles.NextDraftToApprove(await approver.DraftsAsync(), received is null) is { } draft)
                await ApproveAsync(draft, approver, subscriber);
        }

        if (keys.ContainsKey(InventedFiduciary.Code))
            await ShowCompositesAsync(operatorClient);

        foreach (var name in new[] { DemoAccounts.Operator, DemoAccounts.Approver })
            await administrator.DeleteAsync($"tokens/{name}");
        return (received, refused);
    }

    private async Task<PortalClient> SignInAsync(string name, AccessRole role, PortalClient administrator) =>
        new(
            administrator.Url,
            (await administrator.PostAsync<TokenDetails>("tokens", new NewToken(name, [role]))).Secret!,
            context.CancellationToken
        );

    /// <summary>
    /// Sends a quarter's files in waves: every manager's first file in parallel, then every second file, and so on.
    /// This keeps each manager's files in order.
    /// </summary>
    private async Task SendAsync(QuarterFiles quarterFiles, PortalClient portal)
    {
        if (quarterFiles.Files.Count > 0)
            context.WriteStatus($"{quarterFiles.Quarter}: sending {quarterFiles.Files.Count} files by SFTP.");

        var waves = quarterFiles
            .Files.GroupBy(file => file.Manager)
            .SelectMany(managerFiles => managerFiles.Index())
            .GroupBy(file => file.Index, file => file.Item);
        foreach (var wave in waves)
        {
            await Parallel.ForEachAsync(wave, context.CancellationToken, async (file, token) =>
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

            var previousHead = journalHead;
            journalHead += wave.Count();
            var records = await context.WaitUntilDraftedAsync(portal, previousHead, journalHead);
            refused += records.Count(record =>
                CalcCommand.ReportValidationResult(
                    context,
                    $"  {((FileSent)record.Entry.Input).Name}",
                    record.Verdicts![0],
                    portal.Blobs,
                    sayWarnings: false
                )
            );
        }
    }

    /// <summary>Defines the fiduciary manager's composites and objective, and prints their results.</summary>
    private async Task ShowCompositesAsync(PortalClient portal)
    {
        JournalPayload[] decisions =
        [
            new PortfoliosProfiled(InventedFiduciary.Profiles),
            new CompositesDefined(InventedFiduciary.Composites),
            new ObjectiveSet(InventedFiduciary.Mandate, InventedFiduciary.Objective),
        ];
        ManagerResults? results = null;
        foreach (var input in decisions)
        {
            var recorded = await portal.PostAsync<Recorded>(
                "journal",
                new NewDecision(input, InventedFiduciary.Code, "For the demo")
            );
            results = (await context.WaitUntilDraftedAsync(portal, recorded))[^1].Contribution;
        }

        context.WriteStatus($"{InventedFiduciary.Code} sent valuations, and has two composites and an objective.");
        foreach (var composite in portal.Blobs.Load(results!.Reports.Composites!).Composites)
        {
            var year = composite.Years[^1];
            context.WriteStatus(
                $"  {composite.Definition.Name}: {year.Relative ?? year.Net:0.00%} "
                    + $"{(year.Relative is null ? "net" : "against liabilities")} "
                    + $"from {year.From} to {year.To}, with {year.Portfolios} schemes."
            );
        }

        var success = portal.Blobs.Load(results.Risk).Mandates[0].Success![0];
        context.WriteStatus(
            $"  It achieved {success.Objective.Describe()}, in {success.Successes} of {success.Windows} windows."
        );
    }

    private async Task ApproveAsync(Draft draft, PortalClient approver, Subscriber subscriber)
    {
        var release = await approver.PostAsync<Release>("approvals", new NewApproval(draft.Id, AllowMissing: true));
        await context.WaitUntilPublishedAsync(approver, release);
        received = await context.WaitUntilAsync(approver, "the subscriber", () =>
            Task.FromResult(
                subscriber.Bodies.TryRead(out var body)
                && Json.Read<IndexPublished>(body) is var message
                && message.Hash == release.Hash
                    ? message
                    : null
            )
        );
        context.WriteStatus(
            $"  Approved. The subscriber to {Subscriber.Exchange} received {received.ReleaseId}"
                + (
                    received.Supersedes is { } old
                        ? $", which supersedes {old}. Monthly returns restated: {received.Restated.Count}."
                        : "."
                )
        );
    }
}
