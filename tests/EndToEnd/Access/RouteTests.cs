using System.IO.Compression;
using System.Text;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Mpi.Hosting;
using Mpi.Portal;
using UglyToad.PdfPig;

namespace Mpi.EndToEndTests;

public sealed class RouteTests(Backbone backbone)
{
    [Fact]
    public async Task The_table_knows_every_route_that_is_mapped()
    {
        await using var platform = await Platform.PrepareAsync(backbone);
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

        // The way to the provider exists only when there is one, and is followed in its own test.
        var known = RouteTable
            .Api("", [], "")
            .Concat(RouteTable.Pages(""))
            .Select(attempt => attempt.Route)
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

    /// <remarks>Birch's mandate, portfolio and file, the approver, and a reason given to all managers are called "secret-…".</remarks>
    [Fact]
    public async Task Nobody_reaches_what_is_not_theirs()
    {
        await using var platform = await Platform.StartAsync(backbone);
        var approver = await TokenAsync(platform, "secret-approver", "--role", "approver");
        foreach (var manager in Sent.Managers)
            await platform.MpiAsync("manager", "add", manager);
        foreach (var manager in Sent.Managers)
            await SubmitAsync(platform, manager, Sent.TakeOn(manager));
        (await platform.AsAsync(approver, "approve", await platform.DraftAsync())).Succeeded();
        await SubmitAsync(platform, "Birch", Sent.Rows(Sent.Row("Birch", new Month(2024, 12), -0.015m)));
        await platform.MpiAsync("replay", "--reason", "secret-reason");

        using var administrator = new PortalClient(new Uri(platform.Url), Platform.Ann, CancellationToken.None);
        var (journal, draft) = (await administrator.JournalAsync(), await platform.DraftAsync());
        string[] blobs = [((FileSent)journal[4].Entry.Input).Original, journal[4].Verdicts![0].Report.Hash];
        Attempt[] attempts =
        [
            .. RouteTable.Api(draft, blobs, (await administrator.ReleasesAsync())[0].Admissions.Hash),
            .. RouteTable.Pages(draft),
        ];
        (Who, CookieClient)[] callers =
        [
            (Who.Anonymous, new(platform.Url)),
            (Who.Anonymous, new(platform.Url, "mpi_not_a_token")),
            (Who.Acme, await CookieClient.JoinAsync(platform, "amy", "--role", "manager", "--manager", "Acme")),
            (Who.Acme, new(platform.Url, await TokenAsync(platform, "amy"))),
            (Who.Birch, new(platform.Url, await TokenAsync(platform, "ben", "--manager", "Birch"))),
            (Who.Operator, new(platform.Url, await TokenAsync(platform, "olga", "--role", "operator"))),
            (Who.Approver, new(platform.Url, approver)),
            (Who.Auditor, new(platform.Url, await TokenAsync(platform, "ada", "--role", "auditor"))),
            (Who.Administrator, new(platform.Url, Platform.Ann)),
        ];

        var faults = new List<string>();
        foreach (var (who, client) in callers)
        {
            foreach (var attempt in attempts)
            {
                if (await FaultAsync(who, client, attempt) is { } fault)
                    faults.Add($"{who}: {attempt.Request}: {fault}");
            }
            client.Dispose();
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.Equal(journal.Count, (await administrator.JournalAsync()).Count);
    }

    private static async Task<string> TokenAsync(Platform platform, params string[] holder) =>
        (string)(await platform.JsonAsync(["token", "issue", .. holder]))["token"]!;

    private static async Task SubmitAsync(Platform platform, string manager, byte[] rows)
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
        ).Succeeded();
    }

    private static async Task<string?> FaultAsync(Who who, CookieClient client, Attempt attempt)
    {
        var parts = attempt.Request.Split(' ', 3);
        var (method, address, body) = (HttpMethod.Parse(parts[0]), parts[1], parts.ElementAtOrDefault(2) ?? "");
        var (allowed, isApi) = (attempt.Allowed.HasFlag(who), address.StartsWith("/api/", StringComparison.Ordinal));

        // A change that is allowed would alter what the others are trying to reach.
        if (allowed && method != HttpMethod.Get)
            return null;

        using var answer = await (
            method == HttpMethod.Get ? client.GetAsync(address)
            : isApi
                ? client.SendAsync(new(method, address) { Content = new StringContent(body, null, MediaTypeOf(body)) })
            : client.SubmitAsync(address, body)
        );
        var refused =
            (int)answer.StatusCode is 401 or 403 or 404
            || (
                answer.Headers.Location is { } target
                && new Uri(client.BaseAddress!, target).AbsolutePath is "/sign-in" or "/denied"
            );
        if (allowed != (answer.StatusCode == attempt.Success) || !(allowed || refused))
            return $"{(allowed ? "allowed" : "forbidden")}, but answered {(int)answer.StatusCode} {answer.Headers.Location}";
        if (!answer.Headers.Contains("Content-Security-Policy"))
            return "has no content security policy";
        if (who is not (Who.Anonymous or Who.Acme))
            return null;

        // The directory of members is public. Anywhere else, even the name of another manager would be a leak.
        var text = TextOf(await answer.Content.ReadAsByteArrayAsync());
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
