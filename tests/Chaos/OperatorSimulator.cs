using Mpi.Replay;

namespace Mpi.ChaosTests;

/// <summary>
/// Acts as the operators. A request that gets no answer is retried at the other portal. Apart from the documented
/// remedies for an unreadable message and a damaged file, they repair nothing.
/// </summary>
internal sealed class OperatorSimulator(Cluster cluster, ProgressMonitor monitor)
{
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromSeconds(10);

    private string approver = "";

    /// <summary>
    /// Creates the approver's token, the webhook and the managers. It runs before any fault is injected.
    /// </summary>
    public async Task OpenAsync(IEnumerable<NewManager> managers, Uri webhook)
    {
        // The portals must share one key, or they could not read each other's cookies and webhook secrets.
        Assert.Equal(1, (await cluster.CountAsync("access.mt_doc_key"))?[0]);
        var url = cluster.Portals.Values.First();
        approver = (string)(await MpiAsync(url, "token", "issue", "bob", "--format", "json")).Json["token"]!;
        using var portal = new PortalClient(url, Cluster.Token, TestTimeout.Token);
        await portal.PostAsync<WebhookDetails>("webhooks", new NewWebhook(webhook));
        foreach (var manager in managers)
            await portal.PostAsync<Recorded>("managers", manager);
    }

    public static async Task<CliResult> MpiAsync(Uri portal, params string[] arguments) =>
        (await CliResult.MpiAsync([.. arguments, "--url", $"{portal}", "--token", Cluster.Token])).AssertSucceeded();

    /// <summary>Approves drafts until the whole journal has been taken in, and none is left.</summary>
    public Task ApproveAsync(string what) =>
        UntilAsync($"{what} is approved", [.. cluster.Portals.Values], approver, async portal =>
        {
            var pending = await portal.DraftsAsync();
            if (pending.Cut != (await monitor.CountsAsync())[0])
                return false;

            if (pending.Drafts is [var draft, ..])
                await portal.PostAsync<Release>("approvals", new NewApproval(draft.Id));
            return pending.Drafts.IsEmpty;
        });

    /// <summary>
    /// Waits until each portal reports that no service has a waiting, parked, unpublished or failed message, or any
    /// other problem.
    /// </summary>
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

    /// <summary>Repeats an attempt, at each portal in turn, until it returns true.</summary>
    public Task UntilAsync(string what, Func<PortalClient, Task<bool>> attempt) =>
        UntilAsync(what, [.. cluster.Portals.Values], Cluster.Token, attempt);

    private async Task UntilAsync(string what, Uri[] portals, string token, Func<PortalClient, Task<bool>> attempt)
    {
        var (turn, lastRefusal) = (0, "none");
        try
        {
            await monitor.UntilAsync(what, TryAsync);
        }
        catch (TimeoutException e)
        {
            Assert.Fail($"{e.Message} The last refusal was: {lastRefusal}");
        }

        async Task<bool> TryAsync()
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
                lastRefusal = e.Message;
                return false;
            }
        }
    }
}
