using System.Net;

namespace Mpi.EndToEndTests;

/// <summary>
/// The callers who try each route. Acme and Birch are managers, and each member of staff holds one role.
/// </summary>
[Flags]
internal enum Callers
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
    BirchReaders = Birch | Staff,
    Operators = Operator | Administrator,
    BirchWriters = Birch | Operators,
    Approvers = Approver | Administrator,
}

/// <summary>A well-formed request to one route, and the callers who are allowed to make it.</summary>
/// <param name="Route">The pattern as it is mapped, after its method if it has one.</param>
/// <param name="Request">The method, the address and any body, with a space between them.</param>
/// <param name="Success">The status that an allowed caller receives.</param>
internal sealed record RouteCase(
    string Route,
    Callers Allowed,
    string Request,
    HttpStatusCode Success = HttpStatusCode.OK
);

/// <summary>Every route, with who may use it. Acme's first file is entry 4, Birch's is entry 5, and the query to Birch is entry 12.</summary>
internal static class RouteTable
{
    private const string Closure =
        """{"kind":"portfolios-closed","references":["secret-portfolio"],"lastMonth":"2024-12"}""";
    private const string Recalculation = """{"kind":"recalculation-requested"}""";

    /// <param name="blobs">The hashes of Birch's file and of its findings.</param>
    /// <param name="admissions">The hash of a release's list of every manager's mandates.</param>
    public static IEnumerable<RouteCase> Api(string draft, string[] blobs, string admissions) =>
        [
            ApiCase(Callers.Anyone, "GET openapi.json"),
            ApiCase(Callers.Anyone, "GET indices"),
            ApiCase(Callers.Anyone, "GET feed"),
            ApiCase(Callers.Anyone, "GET statement"),
            ApiCase(Callers.Anyone, "GET signing-keys"),
            ApiCase(Callers.Anyone, "GET signing-keys.pem"),
            ApiCase(Callers.Anyone, "GET reports/indices"),
            ApiCase(Callers.Anyone, "GET reports/indices?format=xlsx"),
            ApiCase(Callers.Anyone, "GET reports/quarterly?currency=GBP"),
            ApiCase(Callers.Anyone, "GET reports/quarterly?currency=GBP&format=xlsx"),
            ApiCase(Callers.Anyone, """POST passwords {"code":"","password":""}"""),
            ApiCase(Callers.SignedIn, "GET me"),
            ApiCase(Callers.SignedIn, "GET journal"),
            ApiCase(Callers.SignedIn, "GET journal?after=4&upTo=5"),
            ApiCase(Callers.SignedIn, "GET history"),
            ApiCase(Callers.SignedIn, "GET managers"),
            ApiCase(Callers.SignedIn, "GET collection?quarter=2024Q4"),
            ApiCase(Callers.Acme | Callers.Staff, "GET history?submission=4"),
            ApiCase(Callers.Acme | Callers.Staff, "GET history?manager=Acme&mandate=Core"),
            ApiCase(Callers.Acme | Callers.Staff, "GET reports/manager?manager=Acme"),
            ApiCase(Callers.BirchReaders, "GET history?manager=Birch"),
            ApiCase(Callers.BirchReaders, "GET history?manager=Birch&mandate=secret-mandate"),
            ApiCase(Callers.BirchReaders, "GET history?submission=5"),
            ApiCase(Callers.BirchReaders, "GET reports/manager?manager=Birch&format=xlsx"),
            ApiCase(Callers.BirchReaders, "GET reports/composite?manager=Birch&composite=none") with
            {
                Success = HttpStatusCode.NotFound,
            },
            .. blobs.Select(hash => ApiCase(Callers.BirchReaders, $"GET blobs/{hash}", "blobs/{hash}")),
            ApiCase(Callers.BirchWriters, "POST submissions?manager=Birch&name=a.csv x"),
            ApiCase(Callers.BirchWriters, $$"""POST journal {"manager":"Birch","input":{{Closure}}}"""),
            ApiCase(Callers.Staff, $"GET blobs/{admissions}", "blobs/{hash}"),
            ApiCase(Callers.SignedIn, "GET queries?all=true"),
            ApiCase(Callers.BirchReaders, "GET queries?manager=Birch"),
            ApiCase(Callers.BirchReaders, "GET queries/12", "queries/{number}"),
            ApiCase(
                Callers.BirchWriters | Callers.Approvers,
                """POST queries/12/replies {"text":"x"}""",
                "queries/{number}/replies"
            ),
            ApiCase(
                Callers.Operators | Callers.Approvers,
                """POST queries/12/closure {"text":"x"}""",
                "queries/{number}/closure"
            ),
            ApiCase(Callers.Operators | Callers.Approvers, """POST queries {"manager":"Acme","text":"x"}"""),
            ApiCase(Callers.Operators | Callers.Approvers, """POST queries/previews {"manager":"Acme","text":"x"}"""),
            ApiCase(Callers.Operators, """POST reminders {"manager":"Acme","quarter":"2025Q1"}"""),
            ApiCase(Callers.Staff, "GET drafts"),
            ApiCase(Callers.Staff, "GET reviews"),
            ApiCase(Callers.Staff, $"GET reviews/{draft}", "reviews/{draft}"),
            ApiCase(Callers.Staff, $$"""POST previews {"manager":"Acme","reason":"x","input":{{Recalculation}}}"""),
            ApiCase(Callers.Staff, "GET releases"),
            ApiCase(Callers.Staff, "GET signatures"),
            ApiCase(Callers.Staff, "GET explanation?currency=GBP&category=MEDIUM&month=2024-12"),
            ApiCase(Callers.Staff, "GET status"),
            ApiCase(Callers.Staff, "GET services/risk/audit", "services/{role}/audit"),
            ApiCase(Callers.Staff, "GET damaged-blobs"),
            ApiCase(Callers.Staff, "GET webhooks"),
            ApiCase(Callers.Staff, "GET progress"),
            ApiCase(Callers.Staff, "GET failures"),
            ApiCase(Callers.Staff, "GET subscribers"),
            ApiCase(Callers.Operators, """POST subscribers {"name":"Not a name"}"""),
            ApiCase(Callers.Operators, "DELETE subscribers/a", "subscribers/{name}") with
            {
                Success = HttpStatusCode.NotFound,
            },
            ApiCase(Callers.Operators, "POST failures/a/retry", "failures/{id}/retry") with
            {
                Success = HttpStatusCode.NotFound,
            },
            ApiCase(Callers.Operators, """POST failures/a/discard {"reason":"x"}""", "failures/{id}/discard") with
            {
                Success = HttpStatusCode.NotFound,
            },
            ApiCase(
                Callers.Operators,
                """POST journal {"reason":"x","input":{"kind":"entry-abandoned","entry":999}}"""
            ),
            ApiCase(Callers.Operators, $$"""POST journal {"manager":"Acme","reason":"x","input":{{Recalculation}}}"""),
            ApiCase(Callers.Operators, "POST documents?name=a.txt x"),
            ApiCase(Callers.Operators, "POST references?kind=prices&name=a.csv x"),
            ApiCase(
                Callers.Operators,
                """POST managers {"code":"New","manager":{"name":"New","grade":"A"},"contact":{}}"""
            ),
            ApiCase(Callers.Operators, "POST contacts?manager=Acme {}"),
            ApiCase(Callers.Operators, """POST holidays {"day":"2025-01-02","holiday":true,"reason":"x"}"""),
            ApiCase(Callers.Operators, "POST retries"),
            ApiCase(Callers.Operators, "POST services/risk/rebuild", "services/{role}/rebuild"),
            ApiCase(Callers.Operators, "POST restorations"),
            ApiCase(Callers.Operators, """POST key-rotations {"reason":"x"}"""),
            ApiCase(Callers.Operators, """POST webhooks {"url":"ftp://127.0.0.1/"}"""),
            ApiCase(Callers.Operators, "POST webhooks/a/retry", "webhooks/{id}/retry") with
            {
                Success = HttpStatusCode.NotFound,
            },
            ApiCase(Callers.Operators, "DELETE webhooks/a", "webhooks/{id}") with
            {
                Success = HttpStatusCode.NotFound,
            },
            ApiCase(Callers.Approvers, $$"""POST approvals {"draft":"{{draft}}"}"""),
            ApiCase(
                Callers.Operators | Callers.Approvers,
                $$$"""POST journal {"reason":"x","input":{"kind":"draft-rejected","draft":"{{{draft}}}"}}"""
            ),
            ApiCase(Callers.Administrator, "GET users"),
            ApiCase(Callers.Administrator, """POST users {"name":"twin","roles":["approver"]}"""),
            ApiCase(Callers.Administrator, """PATCH users/bob {"disabled":true}""", "users/{name}"),
            ApiCase(Callers.Administrator, "POST users/bob/reset", "users/{name}/reset"),
            ApiCase(Callers.Administrator, "GET tokens"),
            ApiCase(Callers.Administrator, """POST tokens {"name":"twin"}"""),
            ApiCase(Callers.Administrator, "DELETE tokens/bob", "tokens/{name}"),
        ];

    public static IEnumerable<RouteCase> Pages(string draft) =>
        [
            .. "/ /downloads /releases /compare /members /methodology /sign-in /sign-out /set-password /health/live /health/ready"
                .Split(' ')
                .Select(path => PageCase(Callers.Anyone, $"GET {path}")),
            PageCase(Callers.Anyone, "GET /denied") with
            {
                Success = HttpStatusCode.Forbidden,
            },
            PageCase(Callers.Anyone, "GET /signatures"),
            PageCase(Callers.Anyone, "GET /portal.css", "GET /portal.css"),
            PageCase(Callers.Anyone, "GET /icon.svg", "GET /icon.svg"),
            PageCase(Callers.Anyone, "GET /indices/gbp/medium", "/indices/{currency}/{category}"),
            PageCase(Callers.Anyone, "GET /releases/2024Q4-v1", "/releases/{release}"),
            PageCase(Callers.Acme | Callers.Staff, "GET /manager?manager=Acme"),
            PageCase(Callers.Acme | Callers.Staff, "GET /manager/mandate?manager=Acme&name=Core&currency=GBP"),
            PageCase(Callers.Acme | Callers.Staff, "GET /manager/submissions/4", "/manager/submissions/{number}"),
            PageCase(Callers.BirchReaders, "GET /manager?manager=Birch"),
            PageCase(Callers.BirchReaders, "GET /manager/mandate?manager=Birch&name=secret-mandate&currency=GBP"),
            PageCase(Callers.BirchReaders, "GET /manager/composites?manager=Birch"),
            PageCase(Callers.BirchReaders, "GET /manager/closures?manager=Birch"),
            PageCase(Callers.BirchReaders, "GET /manager/submissions/5?line=2", "/manager/submissions/{number}"),
            PageCase(
                Callers.BirchReaders,
                "GET /manager/submissions/5?handler=Original",
                "/manager/submissions/{number}"
            ),
            PageCase(
                Callers.BirchWriters,
                "POST /manager/closures manager=Birch&decision=close&references=secret-portfolio&month=2024-12"
            ),
            PageCase(
                Callers.Operators,
                "POST /manager/submissions/4 decision=void&reason=x",
                "/manager/submissions/{number}"
            ),
            PageCase(Callers.Operators, "POST /manager manager=Acme&decision=register&code=New&name=New&grade=A"),
            .. "/operator /operator/register /operator/history /operator/replay /operator/services /operator/failures"
                .Split(' ')
                .Select(path => PageCase(Callers.Staff, $"GET {path}")),
            PageCase(Callers.Staff, "GET /operator/explain?currency=GBP&category=MEDIUM&month=2024-12"),
            PageCase(Callers.Staff, $"GET /operator/drafts/{draft}", "/operator/drafts/{draft}"),
            PageCase(Callers.Approvers, $"POST /operator/drafts/{draft}?handler=Approve", "/operator/drafts/{draft}"),
            PageCase(Callers.BirchReaders, "GET /manager/queries/12", "/manager/queries/{number}"),
            PageCase(
                Callers.BirchWriters | Callers.Approvers,
                "POST /manager/queries/12?handler=Reply text=x",
                "/manager/queries/{number}"
            ),
            PageCase(
                Callers.Operators | Callers.Approvers,
                "POST /manager/queries/12?handler=Close note=x",
                "/manager/queries/{number}"
            ),
            PageCase(Callers.Operators | Callers.Approvers, "GET /operator/queries/new?manager=Acme&submission=4"),
            PageCase(
                Callers.Operators | Callers.Approvers,
                "POST /operator/queries/new?handler=Send manager=Acme&text=x"
            ),
            PageCase(Callers.Operators, "POST /operator?handler=Remind manager=Acme&show=2025Q1"),
            PageCase(Callers.Operators, "POST /operator/replay decision=replay&reason=x"),
            PageCase(Callers.Operators, "POST /operator/services?handler=Retry"),
            PageCase(Callers.Operators, "POST /operator/failures?handler=Retry id=a"),
            PageCase(Callers.Operators, "POST /operator/failures?handler=Discard id=a&reason=x"),
            PageCase(Callers.Operators, "POST /operator/failures decision=abandon&entry=999&reason=x"),
            PageCase(Callers.Operators, "POST /operator/services?handler=Rebuild"),
            .. AdministrationPages(),
        ];

    private static IEnumerable<RouteCase> AdministrationPages() =>
        [
            PageCase(Callers.Staff, "GET /operator/retractions?manager=Birch"),
            PageCase(
                Callers.Operators,
                "POST /operator/retractions decision=retract&manager=Acme&reference=P1&from=2024-12&reason=x"
            ),
            PageCase(Callers.Staff, "GET /operator/methodology"),
            PageCase(Callers.Operators, "GET /operator/methodology/new"),
            PageCase(
                Callers.Operators,
                "POST /operator/methodology decision=adopt-recommended&version=2&quarter=2025Q1&reason=x"
            ),
            PageCase(Callers.Staff, "GET /operator/contacts?manager=Birch"),
            PageCase(Callers.Operators, "POST /operator/contacts?handler=Emails manager=Acme&emails=a@acme.example"),
            PageCase(Callers.Operators, "POST /operator/contacts?handler=RemoveKeys manager=Acme"),
            PageCase(Callers.Staff, "GET /operator/audit"),
            PageCase(Callers.Staff, "GET /operator/audit?handler=Bundle&release=2024Q4-v1"),
            PageCase(Callers.Staff, "POST /operator/audit?handler=Installation"),
            PageCase(Callers.Staff, "POST /operator/audit?handler=Bundle"),
            PageCase(Callers.Staff, "GET /operator/audit/none", "/operator/audit/{run}") with
            {
                Success = HttpStatusCode.NotFound,
            },
            PageCase(Callers.Staff, "GET /sign-in/administrator"),
            PageCase(Callers.Staff, $"POST /sign-in/administrator token={TestPlatform.AnnToken}"),
            PageCase(Callers.Administrator, "GET /operator/users"),
            PageCase(Callers.Administrator, "POST /operator/users?handler=Add name=twin&role=approver"),
            PageCase(Callers.Administrator, "GET /operator/user?name=bob"),
            PageCase(Callers.Administrator, "POST /operator/user?handler=Reset name=bob"),
        ];

    private static RouteCase ApiCase(Callers allowed, string request, string? pattern = null) =>
        request.Split(' ', 2) is [var method, var rest]
            ? new RouteCase(
                $"{method} /api/v1/{pattern ?? rest.Split('?', ' ')[0]}",
                allowed,
                $"{method} /api/v1/{rest}"
            )
            : throw new ArgumentException("Start with the method.", nameof(request));

    private static RouteCase PageCase(Callers allowed, string request, string? route = null) =>
        new(route ?? request.Split('?', ' ')[1], allowed, request);
}
