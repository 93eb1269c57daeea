using System.Net;
using System.Net.Http.Json;
using Mpi.Ingestion.Domain;

namespace Mpi.EndToEndTests;

/// <summary>Tests the HTTP API as staff, a manager and an anonymous caller.</summary>
public sealed class ApiTests(SharedServers servers)
{
    [Fact]
    public async Task The_API_supports_paging_ETags_OpenAPI_and_a_managers_workflow()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        using CookieClient anonymous = new(platform.Url),
            staff = new(platform.Url, platform.BobToken);

        var pages = new List<string>();
        for (var next = "/api/v1/journal?limit=2&upTo=5"; next is not null; )
        {
            var page = await staff.GetAsync(next);
            pages.Add(
                string.Join(
                    ' ',
                    (await page.Content.ReadFromJsonAsync<JsonArray>())!.Select(record => record!["entry"]!["number"])
                )
            );
            next = page.Headers.TryGetValues("Link", out var links) ? links.Single().Split('<', '>')[1] : null;
        }
        Assert.Equal(["1 2", "3 4", "5"], pages);
        using var portal = new PortalClient(new Uri(platform.Url), platform.BobToken, TestTimeout.Token);
        Assert.Equal(
            await portal.GetAsync<List<HistoryItem>>("history"),
            await portal.GetAsync<List<HistoryItem>>("history?limit=2")
        );

        foreach (
            var (route, status) in new[]
            {
                ("journal?limit=0", 400),
                ("feed?after=x", 400),
                ("nothing", 404),
                ("tokens", 403),
            }
        )
        {
            var problem = await staff.GetAsync($"/api/v1/{route}");
            Assert.Equal("application/problem+json", problem.Content.Headers.ContentType?.MediaType);
            Assert.Equal(status, (int)(await problem.Content.ReadFromJsonAsync<JsonNode>())!["status"]!);
        }

        anonymous.DefaultRequestHeaders.IfNoneMatch.Add((await anonymous.GetAsync("/api/v1/indices")).Headers.ETag!);
        Assert.Equal(HttpStatusCode.NotModified, (await anonymous.GetAsync("/api/v1/indices")).StatusCode);

        var acme = (string)(await platform.JsonAsync("token", "issue", "amy", "--manager", "acme"))["token"]!;
        (await platform.TryRunAsync("user", "roles", "amy", "--role", "manager", "--role", "auditor")).AssertRefused(
            "no other role"
        );
        var corrected = SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 12), -0.016m));
        await File.WriteAllBytesAsync(platform.PathOf("mended.csv"), corrected);
        await File.WriteAllBytesAsync(platform.PathOf("mended.csv.sha256"), ChecksumFile.For("mended.csv", corrected));
        (await platform.RunAsAsync(acme, "submit", platform.PathOf("mended.csv"))).AssertSucceeded();
        (
            await platform.RunAsAsync(acme, "manager", "close", "Acme", "P1", "--last-month", "2024-12")
        ).AssertSucceeded();
        Assert.Equal(
            ["ann", "ann", "amy", "amy"],
            from record in await portal.JournalAsync()
            where record.Entry.Manager == "Acme"
            select record.Entry.By
        );
        await platform.ApproveAsync();
        Assert.Equal(HttpStatusCode.OK, (await anonymous.GetAsync("/api/v1/indices")).StatusCode);

        var auditor = (string)(await platform.JsonAsync("token", "issue", "ada", "--role", "auditor"))["token"]!;
        (await platform.RunAsAsync(auditor, "replay", "--verify")).AssertSucceeded();

        var paths = (await anonymous.GetFromJsonAsync<JsonNode>("/api/v1/openapi.json"))!["paths"]!.AsObject();
        Assert.Equal(
            RouteTable
                .Api("", [], "")
                .Where(attempt => !attempt.Route.EndsWith(".json", StringComparison.Ordinal))
                .Select(attempt => (attempt.Route, attempt.Allowed == Callers.Anyone))
                .Distinct()
                .Order(),
            paths
                .SelectMany(path =>
                    path.Value!.AsObject()
                        .Select(operation =>
                            ($"{operation.Key.ToUpperInvariant()} {path.Key}", operation.Value!["security"] is null)
                        )
                )
                .Order()
        );
    }
}
