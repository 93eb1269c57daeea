using System.IO.Compression;
using System.Text;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Mpi.Hosting;
using Mpi.Portal;
using UglyToad.PdfPig;

namespace Mpi.EndToEndTests;

/// <summary>Checks the authorisation of every route against <see cref="RouteTable"/>.</summary>
public sealed class RouteTests(SharedServers servers)
{
    [Fact]
    public async Task The_route_table_lists_every_mapped_route()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        var settings = platform
            .Settings.With("MPI_OIDC_AUTHORITY", platform.Url)
            .With("MPI_OIDC_CLIENT_ID", "unused")
            .With("MPI_OIDC_CLIENT_SECRET", "unused");
        await using var portal = ServiceHost.Build(new PortalService(), settings);

        var mapped =
            from endpoint in ((IEndpointRouteBuilder)portal)
                .DataSources.SelectMany(source => source.Endpoints)
                .Cast<RouteEndpoint>()
            from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? [""]
            let segments = endpoint.RoutePattern.PathSegments.Select(segment =>
                string.Concat(segment.Parts.Select(Text))
            )
            select $"{method} /{string.Join('/', segments)}".Trim();

        // The OpenID Connect route is mapped only when a provider is configured. SingleSignOnTests covers it.
        var known = RouteTable
            .Api("", [], "")
            .Concat(RouteTable.Pages(""))
            .Select(routeCase => routeCase.Route)
            .Append("GET /sign-in/oidc");

        Assert.False(
            mapped.Except(known).Any(),
            $"Say in RouteTable who may use: {string.Join(", ", mapped.Except(known))}"
        );
        Assert.Empty(known.Except(mapped));

        static string Text(RoutePatternPart part) =>
            part is RoutePatternParameterPart parameter
                ? $"{{{parameter.Name}}}"
                : ((RoutePatternLiteralPart)part).Content;
    }

    /// <remarks>
    /// To detect leaks, these all start with "secret-": Birch's mandate, portfolio, file and query, the approver's name,
    /// and the reason for a decision about all managers.
    /// </remarks>
    [Fact]
    public async Task Each_route_admits_only_its_allowed_callers_and_leaks_no_other_managers_data()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        var approver = await TokenAsync(platform, "secret-approver", "--role", "approver");
        foreach (var manager in SampleReturns.Managers)
            await platform.MpiAsync("manager", "add", manager);
        foreach (var manager in SampleReturns.Managers)
            await SubmitAsync(platform, manager, SampleReturns.TakeOn(manager));
        (await platform.RunAsAsync(approver, "approve", await platform.DraftAsync())).AssertSucceeded();
        await SubmitAsync(
            platform,
            "Birch",
            SampleReturns.Rows(SampleReturns.Row("Birch", new Month(2024, 12), -0.015m))
        );
        await platform.MpiAsync("replay", "--reason", "secret-reason");
        await platform.MpiAsync("query", "raise", "Birch", "secret-question", "--submission", "5");

        using var administrator = new PortalClient(
            new Uri(platform.Url),
            TestPlatform.AnnToken,
            CancellationToken.None
        );
        var (journal, draft) = (await administrator.JournalAsync(), await platform.DraftAsync());
        string[] blobs = [((FileSent)journal[4].Entry.Input).Original, journal[4].Verdicts![0].Report.Hash];
        RouteCase[] routeCases =
        [
            .. RouteTable.Api(draft, blobs, (await administrator.ReleasesAsync())[0].Admissions.Hash),
            .. RouteTable.Pages(draft),
        ];
        (Callers, CookieClient)[] callers =
        [
            (Callers.Anonymous, new(platform.Url)),
            (Callers.Anonymous, new(platform.Url, "mpi_not_a_token")),
            (Callers.Acme, await CookieClient.SignUpAsync(platform, "amy", "--role", "manager", "--manager", "Acme")),
            (Callers.Acme, new(platform.Url, await TokenAsync(platform, "amy"))),
            (Callers.Birch, new(platform.Url, await TokenAsync(platform, "ben", "--manager", "Birch"))),
            (Callers.Operator, new(platform.Url, await TokenAsync(platform, "olga", "--role", "operator"))),
            (Callers.Approver, new(platform.Url, approver)),
            (Callers.Auditor, new(platform.Url, await TokenAsync(platform, "ada", "--role", "auditor"))),
            (Callers.Administrator, new(platform.Url, TestPlatform.AnnToken)),
        ];

        var violations = new List<string>();
        foreach (var (caller, client) in callers)
        {
            foreach (var routeCase in routeCases)
            {
                if (await FindViolationAsync(caller, client, routeCase) is { } violation)
                    violations.Add($"{caller}: {routeCase.Request}: {violation}");
            }
            client.Dispose();
        }

        Assert.True(violations.Count == 0, string.Join('\n', violations));
        Assert.Equal(journal.Count, (await administrator.JournalAsync()).Count);
    }

    private static async Task<string> TokenAsync(TestPlatform platform, params string[] holder) =>
        (string)(await platform.JsonAsync(["token", "issue", .. holder]))["token"]!;

    private static async Task SubmitAsync(TestPlatform platform, string manager, byte[] rows)
    {
        var marked = Encoding.UTF8.GetBytes(
            Encoding.UTF8.GetString(rows).Replace("Core,P1", "secret-mandate,secret-portfolio")
        );
        (
            await (
                manager == "Birch"
                    ? platform.SubmitAsync(manager, marked, "secret-.csv")
                    : platform.SubmitAsync(manager, rows)
            )
        ).AssertSucceeded();
    }

    private static async Task<string?> FindViolationAsync(Callers caller, CookieClient client, RouteCase routeCase)
    {
        var parts = routeCase.Request.Split(' ', 3);
        var (method, address, body) = (HttpMethod.Parse(parts[0]), parts[1], parts.ElementAtOrDefault(2) ?? "");
        var (allowed, isApi) = (
            routeCase.Allowed.HasFlag(caller),
            address.StartsWith("/api/", StringComparison.Ordinal)
        );

        // Skip allowed writes, because they would change the data that the other callers are tested against.
        if (allowed && method != HttpMethod.Get)
            return null;

        using var response = await (
            method == HttpMethod.Get ? client.GetAsync(address)
            : isApi
                ? client.SendAsync(new(method, address) { Content = new StringContent(body, null, MediaTypeOf(body)) })
            : client.SubmitAsync(address, body)
        );
        var refused =
            (int)response.StatusCode is 401 or 403 or 404
            || (
                response.Headers.Location is { } target
                && new Uri(client.BaseAddress!, target).AbsolutePath is "/sign-in" or "/denied"
            );
        if (allowed != (response.StatusCode == routeCase.Success) || !(allowed || refused))
            return $"{(allowed ? "allowed" : "forbidden")}, but answered {(int)response.StatusCode} {response.Headers.Location}";
        if (!response.Headers.Contains("Content-Security-Policy"))
            return "has no content security policy";
        if (caller is not (Callers.Anonymous or Callers.Acme))
            return null;

        // The directory of members is public. Anywhere else, even the name of another manager would be a leak.
        var text = TextOf(await response.Content.ReadAsByteArrayAsync());
        string[] secrets = address == "/members" ? ["secret-"] : ["secret-", "Birch", "Cedar"];
        return secrets.FirstOrDefault(secret => text.Contains(secret, StringComparison.Ordinal)) is { } leak
            ? $"shows {leak}"
            : null;
    }

    private static string MediaTypeOf(string body) =>
        body.StartsWith('{') ? "application/json" : "application/octet-stream";

    private static string TextOf(byte[] content)
    {
        if (content.AsSpan().StartsWith("%PDF"u8))
        {
            using var pdf = PdfDocument.Open(content);
            return string.Concat(pdf.GetPages().Select(page => page.Text));
        }

        if (!content.AsSpan().StartsWith("PK"u8))
            return Encoding.UTF8.GetString(content);

        using var workbook = new ZipArchive(new MemoryStream(content));
        return string.Concat(workbook.Entries.Select(part => new StreamReader(part.Open()).ReadToEnd()));
    }
}
