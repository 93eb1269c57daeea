using System.Net;

namespace Mpi.EndToEndTests;

/// <summary>The callers who try each route. Acme and Birch are managers, and each member of staff holds one role.</summary>
[Flags]
internal enum Who
{
    Anonymous = 1,
    Acme = 2,
    Birch = 4,
    Operator = 8,
    Approver = 16,
    Auditor = 32,
    Administrator = 64,
    Staff = Operator | Approver | Auditor | Administrator,
    SignedIn = Acme | Birch | Staff,
    Anyone = Anonymous | SignedIn,
    BirchsReaders = Birch | Staff,
    Operators = Operator | Administrator,
    BirchsWriters = Birch | Operators,
    Approvers = Approver | Administrator,
}

/// <summary>A well-formed request, and who is allowed it.</summary>
/// <param name="Route">The pattern as it is mapped, after its method if it has one.</param>
/// <param name="Request">The method, the address and any body, with a space between them.</param>
/// <param name="Success">What those who are allowed it get, and so no refusal.</param>
internal sealed record Attempt(string Route, Who Allowed, string Request, HttpStatusCode Success = HttpStatusCode.OK);

/// <summary>Every route, with who may use it. Acme's first file is entry 4, and Birch's is entry 5.</summary>
internal static class RouteTable
{
    private const string Closure =
        """{"kind":"portfolios-closed","references":["secret-portfolio"],"lastMonth":"2024-12"}""";
    private const string Recalculation = """{"kind":"recalculation-requested"}""";

    /// <param name="blobs">The hashes of Birch's file and of its findings.</param>
    /// <param name="admissions">The hash of a release's list of every manager's mandates.</param>
    public static IEnumerable<Attempt> Api(string draft, string[] blobs, string admissions) =>
        [
            Call(Who.Anyone, "GET openapi.json"),
            Call(Who.Anyone, "GET indices"),
            Call(Who.Anyone, "GET feed"),
            Call(Who.Anyone, "GET reports/indices"),
            Call(Who.Anyone, "GET reports/indices?format=xlsx"),
            Call(Who.Anyone, "GET reports/quarterly?currency=GBP"),
            Call(Who.Anyone, "GET reports/quarterly?currency=GBP&format=xlsx"),
            Call(Who.Anyone, """POST passwords {"code":"","password":""}"""),
            Call(Who.SignedIn, "GET me"),
            Call(Who.SignedIn, "GET journal"),
            Call(Who.SignedIn, "GET journal?after=4&upTo=5"),
            Call(Who.SignedIn, "GET history"),
            Call(Who.SignedIn, "GET managers"),
            Call(Who.SignedIn, "GET collection?quarter=2024Q4"),
            Call(Who.Acme | Who.Staff, "GET history?submission=4"),
            Call(Who.Acme | Who.Staff, "GET history?manager=Acme&mandate=Core"),
            Call(Who.Acme | Who.Staff, "GET reports/manager?manager=Acme"),
            Call(Who.BirchsReaders, "GET history?manager=Birch"),
            Call(Who.BirchsReaders, "GET history?manager=Birch&mandate=secret-mandate"),
            Call(Who.BirchsReaders, "GET history?submission=5"),
            Call(Who.BirchsReaders, "GET reports/manager?manager=Birch&format=xlsx"),
            Call(Who.BirchsReaders, "GET reports/composite?manager=Birch&composite=none") with
            {
                Success = HttpStatusCode.NotFound,
            },
            .. blobs.Select(hash => Call(Who.BirchsReaders, $"GET blobs/{hash}", "blobs/{hash}")),
            Call(Who.BirchsWriters, "POST submissions?manager=Birch&name=a.csv x"),
            Call(Who.BirchsWriters, $$"""POST journal {"manager":"Birch","input":{{Closure}}}"""),
            Call(Who.Staff, $"GET blobs/{admissions}", "blobs/{hash}"),
            Call(Who.Staff, "GET drafts"),
            Call(Who.Staff, "GET releases"),
            Call(Who.Staff, "GET explanation?currency=GBP&category=MEDIUM&month=2024-12"),
            Call(Who.Staff, "GET status"),
            Call(Who.Staff, "GET services/risk/audit", "services/{role}/audit"),
            Call(Who.Staff, "GET damaged-blobs"),
            Call(Who.Staff, "GET webhooks"),
            Call(Who.Operators, $$"""POST journal {"manager":"Acme","reason":"x","input":{{Recalculation}}}"""),
            Call(Who.Operators, "POST documents?name=a.txt x"),
            Call(Who.Operators, "POST references?kind=prices&name=a.csv x"),
            Call(Who.Operators, """POST managers {"code":"New","manager":{"name":"New","grade":"A"},"contact":{}}"""),
            Call(Who.Operators, "POST contacts?manager=Acme {}"),
            Call(Who.Operators, """POST holidays {"day":"2025-01-02","holiday":true,"reason":"x"}"""),
            Call(Who.Operators, "POST retries"),
            Call(Who.Operators, "POST services/risk/rebuild", "services/{role}/rebuild"),
            Call(Who.Operators, "POST restorations"),
            Call(Who.Operators, """POST webhooks {"url":"ftp://127.0.0.1/"}"""),
            Call(Who.Operators, "POST webhooks/a/retry", "webhooks/{id}/retry") with
            {
                Success = HttpStatusCode.NotFound,
            },
            Call(Who.Operators, "DELETE webhooks/a", "webhooks/{id}") with
            {
                Success = HttpStatusCode.NotFound,
            },
            Call(Who.Approvers, $$"""POST approvals {"draft":"{{draft}}"}"""),
            Call(
                Who.Operators | Who.Approvers,
                $$$"""POST journal {"reason":"x","input":{"kind":"draft-rejected","draft":"{{{draft}}}"}}"""
            ),
            Call(Who.Administrator, "GET users"),
            Call(Who.Administrator, """POST users {"name":"twin","roles":["approver"]}"""),
            Call(Who.Administrator, """PATCH users/bob {"disabled":true}""", "users/{name}"),
            Call(Who.Administrator, "POST users/bob/reset", "users/{name}/reset"),
            Call(Who.Administrator, "GET tokens"),
            Call(Who.Administrator, """POST tokens {"name":"twin"}"""),
            Call(Who.Administrator, "DELETE tokens/bob", "tokens/{name}"),
        ];

    public static IEnumerable<Attempt> Pages(string draft) =>
        [
            .. "/ /downloads /releases /compare /members /methodology /sign-in /sign-out /set-password /health/live /health/ready"
                .Split(' ')
                .Select(path => Page(Who.Anyone, $"GET {path}")),
            Page(Who.Anyone, "GET /denied") with
            {
                Success = HttpStatusCode.Forbidden,
            },
            Page(Who.Anyone, "GET /portal.css", "GET /portal.css"),
            Page(Who.Anyone, "GET /icon.svg", "GET /icon.svg"),
            Page(Who.Anyone, "GET /indices/gbp/medium", "/indices/{currency}/{category}"),
            Page(Who.Anyone, "GET /releases/2024Q4-v1", "/releases/{release}"),
            Page(Who.Acme | Who.Staff, "GET /manager?manager=Acme"),
            Page(Who.Acme | Who.Staff, "GET /manager/mandate?manager=Acme&name=Core&currency=GBP"),
            Page(Who.Acme | Who.Staff, "GET /manager/submissions/4", "/manager/submissions/{number}"),
            Page(Who.BirchsReaders, "GET /manager?manager=Birch"),
            Page(Who.BirchsReaders, "GET /manager/mandate?manager=Birch&name=secret-mandate&currency=GBP"),
            Page(Who.BirchsReaders, "GET /manager/composites?manager=Birch"),
            Page(Who.BirchsReaders, "GET /manager/closures?manager=Birch"),
            Page(Who.BirchsReaders, "GET /manager/submissions/5?line=2", "/manager/submissions/{number}"),
            Page(Who.BirchsReaders, "GET /manager/submissions/5?handler=Original", "/manager/submissions/{number}"),
            Page(
                Who.BirchsWriters,
                "POST /manager/closures manager=Birch&decision=close&references=secret-portfolio&month=2024-12"
            ),
            Page(Who.Operators, "POST /manager/submissions/4 decision=void&reason=x", "/manager/submissions/{number}"),
            Page(Who.Operators, "POST /manager manager=Acme&decision=register&code=New&name=New&grade=A"),
            .. "/operator /operator/register /operator/history /operator/replay /operator/services"
                .Split(' ')
                .Select(path => Page(Who.Staff, $"GET {path}")),
            Page(Who.Staff, "GET /operator/explain?currency=GBP&category=MEDIUM&month=2024-12"),
            Page(Who.Staff, $"GET /operator/drafts/{draft}", "/operator/drafts/{draft}"),
            Page(Who.Approvers, $"POST /operator/drafts/{draft}?handler=Approve", "/operator/drafts/{draft}"),
            Page(Who.Operators, "POST /operator/replay decision=replay&reason=x"),
            Page(Who.Operators, "POST /operator/services?handler=Retry"),
            Page(Who.Operators, "POST /operator/services?handler=Rebuild"),
        ];

    private static Attempt Call(Who allowed, string request, string? pattern = null) =>
        request.Split(' ', 2) is [var method, var rest]
            ? new Attempt($"{method} /api/v1/{pattern ?? rest.Split('?', ' ')[0]}", allowed, $"{method} /api/v1/{rest}")
            : throw new ArgumentException("Start with the method.", nameof(request));

    private static Attempt Page(Who allowed, string request, string? route = null) =>
        new(route ?? request.Split('?', ' ')[1], allowed, request);
}
