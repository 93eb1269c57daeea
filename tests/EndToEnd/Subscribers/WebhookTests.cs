using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Mpi.Portal;

namespace Mpi.EndToEndTests;

/// <summary>Tests the signing, destinations and retries of webhooks.</summary>
public sealed class WebhookTests(SharedServers servers)
{
    private readonly ConcurrentQueue<Delivery> deliveries = [];
    private readonly ConcurrentDictionary<string, int> answers = new()
    {
        ["/flaky"] = 503,
        ["/moved"] = 307,
        ["/gone"] = 410,
    };

    /// <remarks>The vector with which the Standard Webhooks libraries are tested.</remarks>
    [Fact]
    public void The_signature_matches_the_Standard_Webhooks_test_vector() =>
        Assert.Equal(
            "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
            WebhookSignature.Sign(
                "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
                "msg_p5jXN8AQM9LWM0D4loKWxJek",
                1614265330,
                [.. """{"test": 2432232314}"""u8]
            )
        );

    /// <remarks>Only the URL's text is checked: there is no DNS lookup or connection.</remarks>
    [Theory]
    [InlineData("https://subscriber.example/hook", null, true)]
    [InlineData("http://subscriber.example/hook", null, false)]
    [InlineData("https://name:password@subscriber.example/", null, false)]
    [InlineData("ftp://subscriber.example/", null, false)]
    [InlineData("https://localhost/", null, false)]
    [InlineData("https://127.0.0.1/", null, false)]
    [InlineData("https://2130706433/", null, false)]
    [InlineData("https://[::1]/", null, false)]
    [InlineData("https://[::ffff:127.0.0.1]/", null, false)]
    [InlineData("http://127.0.0.1/", "127.0.0.0/24", true)]
    [InlineData("http://127.0.1.1/", "127.0.0.0/24", false)]
    public void A_receiver_is_public_or_on_a_named_network(string url, string? network, bool allowed) =>
        Assert.Equal(
            allowed,
            new Destinations(network is null ? [] : [IPNetwork.Parse(network)]).Validate(new Uri(url)) is null
        );

    [Fact]
    public async Task Each_release_is_signed_and_delivered_in_order_through_failures_restarts_and_rebuilds()
    {
        await using var receiver = await StubHttpServer.StartAsync(ReceiveAsync);
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_WEBHOOK_SECONDS"] = "0.1";
        await platform.StartAsync();
        var hooks = new Dictionary<string, JsonNode>();
        foreach (var path in new[] { "/steady", "/flaky", "/moved", "/gone" })
            hooks[path] = await platform.JsonAsync("webhook", "add", receiver.Url + path);
        await platform.TakeOnAsync();

        // The failures happen tomorrow and the clock is then put back, so that no second round comes until the test
        // wants it.
        platform.Clock.Set($"{DateTimeOffset.UtcNow.AddDays(1):O}");
        await platform.ApproveAsync();
        await UntilAsync("/steady 1 0", "/flaky 0 1", "/moved 0 1", "/gone 0 1");
        platform.Clock.Set($"{DateTimeOffset.UtcNow:O}");
        Assert.Equal([1, 1, 1], SequencesAt("/flaky"));
        Assert.Contains("Redirects are not followed", await platform.MpiAsync("webhook", "list", "--format", "csv"));
        await platform.MpiAsync("webhook", "remove", (string)hooks["/moved"]["id"]!);

        // The second release waits behind the first, until the next round of a portal that has been restarted.
        (
            await platform.SubmitAsync(
                "Acme",
                SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 12), -0.016m))
            )
        ).AssertSucceeded();
        await platform.ApproveAsync();
        await UntilAsync("/steady 2 0", "/flaky 0 1", "/gone 0 1");
        await platform.StopAsync(Role.Portal);
        await Sql.ExecuteAsync(platform.OwnerConnectionString, "truncate portal.mt_doc_release");
        answers["/flaky"] = 204;
        platform.Clock.Set($"{DateTimeOffset.UtcNow.AddDays(2):O}");
        await platform.StartAsync();
        await platform.MpiAsync("replay", "--rebuild");
        await UntilAsync("/steady 2 0", "/flaky 2 0", "/gone 0 1");

        Assert.Equal([1, 2], SequencesAt("/steady"));
        Assert.Equal([1, 1, 1, 1, 2], SequencesAt("/flaky"));
        Assert.Equal([1], SequencesAt("/gone"));
        Assert.Empty(SequencesAt("/elsewhere"));
        Assert.Equal(2, deliveries.Select(delivery => delivery.Headers["webhook-id"]).Distinct().Count());
        Assert.All(deliveries, delivery => delivery.AssertSignedWith((string)hooks[delivery.Path]["secret"]!));
        var stored = string.Concat(
            await Sql.ColumnAsync(platform.OwnerConnectionString, "select data from access.mt_doc_webhook")
        );
        Assert.DoesNotContain("whsec_", stored);

        // The address is checked again on each connection.
        await platform.StopAsync(Role.Portal);
        (platform.Variables["MPI_WEBHOOK_NETWORKS"], answers["/gone"]) = (null, 204);
        await platform.StartAsync();
        await platform.MpiAsync("webhook", "retry", (string)hooks["/gone"]["id"]!);
        await UntilAsync("/steady 2 0", "/flaky 2 0", "/gone 0 2");
        Assert.Equal([1], SequencesAt("/gone"));
        (await platform.TryRunAsync("webhook", "add", receiver.Url)).AssertRefused("MPI_WEBHOOK_NETWORKS");

        Task UntilAsync(params string[] states) =>
            TestTimeout.UntilAsync(async () =>
                (await platform.JsonAsync("webhook", "list"))
                    .AsArray()
                    .Select(hook =>
                        $"{new Uri((string)hook!["url"]!).AbsolutePath} {hook["delivered"]} {hook["failures"]}"
                    )
                    .SequenceEqual(states)
            );
    }

    private int[] SequencesAt(string path) =>
        [
            .. from delivery in deliveries
            where delivery.Path == path
            select (int)JsonNode.Parse(delivery.Body)!["data"]!["sequence"]!,
        ];

    private async Task ReceiveAsync(HttpContext http)
    {
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body);
        var headers = http.Request.Headers.Where(header => header.Key.StartsWith("webhook-", StringComparison.Ordinal));
        deliveries.Enqueue(
            new(
                http.Request.Path,
                headers.ToDictionary(header => header.Key, header => $"{header.Value}"),
                body.ToArray()
            )
        );
        (http.Response.StatusCode, http.Response.Headers.Location) = (
            answers.GetValueOrDefault(http.Request.Path, 200),
            "/elsewhere"
        );
    }

    private sealed record Delivery(string Path, Dictionary<string, string> Headers, byte[] Body)
    {
        public void AssertSignedWith(string secret)
        {
            var signed = Encoding.UTF8.GetBytes(
                $"{Headers["webhook-id"]}.{Headers["webhook-timestamp"]}.{Encoding.UTF8.GetString(Body)}"
            );
            var signature = HMACSHA256.HashData(Convert.FromBase64String(secret["whsec_".Length..]), signed);
            Assert.Equal($"v1,{Convert.ToBase64String(signature)}", Headers["webhook-signature"]);
            Contract.AssertHeaders("releaseNotice", Headers);
            Contract.AssertPayload("releaseNotice", Body);
        }
    }
}
