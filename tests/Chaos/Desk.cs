using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.ChaosTests;

/// <summary>The operators of a run. They try again, at the other portal, when the platform does not answer. They never mend it.</summary>
internal sealed class Desk(Cluster cluster, Watch watch)
{
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromSeconds(10);

    private string approver = "";

    /// <summary>Waits until every service answers, and makes what the run needs. No fault has struck yet.</summary>
    public async Task OpenAsync(IEnumerable<NewManager> managers, Uri webhook)
    {
        await UntilIdleAsync();

        // With a key each, the portals could not read each other's cookies or webhooks' secrets.
        Assert.Equal(1, (await cluster.CountAsync("access.mt_doc_key"))?[0]);
        var url = cluster.Portals.Values.First();
        approver = (string)(await MpiAsync(url, "token", "issue", "bob", "--format", "json")).Json["token"]!;
        using var portal = new PortalClient(url, Cluster.Token, Patience.Token);
        await portal.PostAsync<WebhookDetails>("webhooks", new NewWebhook(webhook));
        foreach (var manager in managers)
            await portal.PostAsync<Recorded>("managers", manager);
    }

    public static async Task<Run> MpiAsync(Uri portal, params string[] arguments) =>
        (await Run.MpiAsync([.. arguments, "--url", $"{portal}", "--token", Cluster.Token])).Succeeded();

    public Task ApproveAsync(Quarter quarter, long entries) =>
        UntilAsync($"{quarter} is approved", [.. cluster.Portals.Values], approver, async portal =>
        {
            var board = await portal.DraftsAsync();
            if (board.Cut == entries && board.Drafts is [var draft, ..])
                await portal.PostAsync<Release>("approvals", new NewApproval(draft.Id));
            return board.Cut == entries && board.Drafts.IsEmpty;
        });

    /// <summary>Each portal must find that no service has a message waiting, parked, unrelayed or failed, or any trouble.</summary>
    public Task UntilIdleAsync() =>
        Task.WhenAll(
            cluster.Portals.Values.Select(url =>
                UntilAsync("every service is idle", [url], Cluster.Token, async portal =>
                    (await portal.StatusAsync()).Services.TrueForAll(service =>
                        service is { Waiting: 0, Failed: 0, Backlog: { Parked: 0, Unrelayed: 0, Troubles: [] } }
                    )
                )
            )
        );

    private Task UntilAsync(string what, Uri[] portals, string token, Func<PortalClient, Task<bool>> attempt)
    {
        var turn = 0;
        return watch.UntilAsync(what, async () =>
        {
            using var limit = new CancellationTokenSource(LongestAttempt);
            using var portal = new PortalClient(portals[turn++ % portals.Length], token, limit.Token);
            try
            {
                return await attempt(portal);
            }
            catch (Exception e) when (e is RefusedException or OperationCanceledException)
            {
                // The portal, or a service behind it, is down or behind.
                return false;
            }
        });
    }
}
