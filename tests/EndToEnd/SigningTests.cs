using System.Net.Http.Json;
using Mpi.Cli.LocalServers;
using Mpi.Publication.Domain;

namespace Mpi.EndToEndTests;

/// <summary>Follows a deployment that starts without a signing key, is given one, and then loses it.</summary>
public sealed class SigningTests(SharedServers servers)
{
    [Fact]
    public async Task Unsigned_releases_are_signed_later_without_being_sent_again_and_a_lost_key_is_replaced()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables[ReleaseSigner.Setting] = null;
        await platform.StartAsync();
        await using var subscriber = await Subscriber.ConnectAsync(servers.SubscriberAmqp, TestTimeout.Token);
        using var anonymous = new HttpClient { BaseAddress = new Uri(platform.Url) };

        await platform.TakeOnAsync();
        await platform.ApproveAsync();
        Assert.Null((await NextMessageAsync())["signature"]);
        Assert.Null((await LatestAsync())["signature"]);
        Assert.Contains("unsigned", (await platform.TryRunAsync("status")).AssertSucceeded().Error);
        Assert.Contains("are not signed", await anonymous.GetStringAsync("/releases"));
        (await platform.TryRunAsync("audit", "key")).AssertRefused("no signing key");

        await RestartWithNewKeyAsync();
        await TestTimeout.UntilAsync(async () => (await LatestAsync())["signature"] is not null);
        var firstKey = await platform.SaveKeyAsync("first.pem");
        var signed = await AssertOpenSslVerifiesAsync(platform, await LatestAsync(), firstKey);
        Assert.True((bool)signed["signedLater"]!);
        Assert.Contains("Signed later", await anonymous.GetStringAsync("/signatures"));

        await RestartWithNewKeyAsync();
        await platform.UntilStatusSaysAsync("No draft can be approved");
        await platform.SubmitAsync("Acme", SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 3), 0.027m)));
        var approval = await platform.RunAsAsync(platform.BobToken, "approve", await platform.DraftAsync());
        approval.AssertRefused("MPI_SIGNING_KEY");
        Assert.Equal("2024Q4-v1", (string?)(await LatestAsync())["releaseId"]);

        await platform.MpiAsync("audit", "rotate-key", "--revoke", "--reason", "The key was lost");
        await platform.UntilStatusIsCleanAsync();
        await platform.ApproveAsync();
        var secondKey = await platform.SaveKeyAsync("second.pem");
        signed = await AssertOpenSslVerifiesAsync(platform, await NextMessageAsync(), secondKey);
        Assert.Equal(("2024Q4-v2", false), ((string?)signed["release"]!["releaseId"], (bool)signed["signedLater"]!));

        var bundle = platform.PathOf("bundle.zip");
        await platform.MpiAsync("audit", "export", bundle);
        (await CliResult.MpiAsync("audit", "verify", bundle, "--key", secondKey)).AssertSucceeded();
        (await CliResult.MpiAsync("audit", "verify", bundle, "--key", firstKey)).AssertRefused("has been revoked");

        async Task<JsonNode> NextMessageAsync() =>
            JsonNode.Parse(await subscriber.Bodies.ReadAsync(TestTimeout.Token))!;

        async Task<JsonNode> LatestAsync() => (await anonymous.GetFromJsonAsync<JsonNode>("/api/v1/indices"))!;

        async Task RestartWithNewKeyAsync()
        {
            await platform.StopAsync(Role.Publication);
            platform.Variables[ReleaseSigner.Setting] = PrivateSigningKey.Generate().Export();
            await platform.StartAsync();
        }
    }

    /// <returns>The payload that was signed.</returns>
    private static async Task<JsonNode> AssertOpenSslVerifiesAsync(
        TestPlatform platform,
        JsonNode message,
        string keyFile
    )
    {
        var (payload, signature) = (platform.PathOf("payload.json"), platform.PathOf("signature.der"));
        await File.WriteAllBytesAsync(payload, Convert.FromBase64String((string)message["signature"]!["payload"]!));
        await File.WriteAllBytesAsync(signature, Convert.FromBase64String((string)message["signature"]!["value"]!));

        await Programs
            .Command("openssl", "dgst", "-sha256", "-verify", keyFile, "-signature", signature, payload)
            .RunAsync("verify the signature", TestTimeout.Token);
        return JsonNode.Parse(await File.ReadAllBytesAsync(payload))!;
    }
}
