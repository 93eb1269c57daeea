using System.Collections.Concurrent;
using System.Text;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Portal.Reports;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>The downloads. Those of a release never change, and anyone may ask for them, so each is made once.</summary>
internal static class ReportRoutes
{
    private const int MostKept = 64;

    private static readonly ConcurrentDictionary<string, byte[]> Kept = new();

    private enum Form
    {
        Pdf,
        Xlsx,
        Csv,
    }

    public static void MapReports(this RouteGroupBuilder api)
    {
        var reports = api.MapGroup("reports").WithTags("Reports");
        reports
            .MapGet("indices", IndicesAsync)
            .AllowAnonymous()
            .WithSummary("A release's monthly figures, as CSV or XLSX.");
        reports
            .MapGet("quarterly", QuarterlyAsync)
            .AllowAnonymous()
            .WithSummary("The quarterly report on one currency, as PDF or XLSX.");
        reports
            .MapGet("manager", ManagerAsync)
            .RequireAuthorization(Policies.SignedIn)
            .WithSummary("A manager's report, as PDF or XLSX.");
        reports
            .MapGet("composite", CompositeAsync)
            .RequireAuthorization(Policies.SignedIn)
            .WithSummary("A composite's report, as PDF or XLSX.");
    }

    private static Task<IResult> IndicesAsync(
        string? release,
        string? format,
        ReadModelQueries records,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var form = FormOf(format, Form.Csv);
        return PublicAsync(
            "indices",
            form,
            release,
            records,
            blobs,
            report => form == Form.Xlsx ? Spreadsheets.Workbook(("Indices", report.Months())) : Csv(report.Months()),
            token
        );
    }

    private static Task<IResult> QuarterlyAsync(
        string currency,
        string? release,
        string? format,
        ReadModelQueries records,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var (of, form) = (Problems.Word<Currency>(currency), FormOf(format, Form.Pdf));
        return PublicAsync($"{of}", form, release, records, blobs, report => Render(report.Of(of), form), token);
    }

    private static async Task<IResult> PublicAsync(
        string subject,
        Form form,
        string? id,
        ReadModelQueries records,
        BlobStore blobs,
        Func<QuarterlyReport, byte[]> make,
        CancellationToken token
    )
    {
        var releases = await UpToAsync(id, records, token);
        var release = releases[^1];
        var key = $"{release.Hash} {subject} {form}";
        if (!Kept.TryGetValue(key, out var content))
        {
            var cut = await ResultsReader.ReadAsync(records, release, blobs, token)
                ?? throw ProblemException.CatchingUp();
            if (Kept.Count >= MostKept)
                Kept.Clear();
            Kept[key] = content = make(
                new QuarterlyReport(releases.ConvertAll(one => PublicRelease.Of(one, blobs)), cut.HasInventedData)
            );
        }

        return Download(content, $"mpi-{subject}-{release.Id}", form);
    }

    private static async Task<IResult> ManagerAsync(
        string manager,
        string? release,
        string? format,
        Caller caller,
        ReadModelQueries records,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var (form, (current, register)) = (
            FormOf(format, Form.Pdf),
            await OwnAsync(manager, caller, records, blobs, token)
        );
        var chosen = (await UpToAsync(release, records, token))[^1];
        var published = await ResultsReader.ReadAsync(records, chosen, blobs, token)
            ?? throw ProblemException.CatchingUp();
        var report = new ManagerReport(register.Code, PublicRelease.Of(chosen, blobs), published, current, blobs);
        return Download(Render(report.Write(), form), $"mpi-manager-{chosen.Id}", form);
    }

    private static async Task<IResult> CompositeAsync(
        string manager,
        string composite,
        string? format,
        Caller caller,
        ReadModelQueries records,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var (form, (current, register)) = (
            FormOf(format, Form.Pdf),
            await OwnAsync(manager, caller, records, blobs, token)
        );
        var composites = current.ContributionOf(register.Code)!.Reports.Composites is { } book
            ? blobs.Load(book).Composites
            : [];
        return composites.Find(report => Names.Match(report.Definition.Name, composite)) is { } found
            ? Download(
                Render(new CompositeReportDocument(found, blobs).Write(register, current), form),
                "mpi-composite",
                form
            )
            : throw ProblemException.NotFound(
                $"{register.Code} has no composite called {composite}. It has: "
                    + $"{string.Join(", ", composites.Select(report => report.Definition.Name).DefaultIfEmpty("none"))}."
            );
    }

    /// <remarks>A manager is refused in the same words whether or not the name that it asks for exists.</remarks>
    private static async Task<(ResultsAsOf, ManagerRegister)> OwnAsync(
        string manager,
        Caller caller,
        ReadModelQueries records,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var cut = await ResultsReader.ReadAsync(records, null, blobs, token) ?? throw ProblemException.CatchingUp();
        var register = cut.Registers.FirstOrDefault(one => one.IsCalled(manager));
        return !caller.MaySee(register?.Code ?? manager)
            ? throw ProblemException.Denied("That is not your own report.")
            : (cut, register ?? throw ProblemException.NotFound($"No manager is called {Names.Printable(manager)}."));
    }

    /// <summary>The releases up to the one that is named, or all of them. There is at least one.</summary>
    private static async Task<List<Release>> UpToAsync(string? id, ReadModelQueries records, CancellationToken token)
    {
        var (wanted, releases) = (Problems.Parse<ReleaseId>(id), await records.ReleasesAsync(token));
        return releases.FindLastIndex(release => wanted is null || release.Id == wanted) is >= 0 and var last
            ? releases[..(last + 1)]
            : throw ProblemException.NotFound(
                $"{(wanted is null ? "Nothing" : $"No release {wanted}")} has been published."
            );
    }

    private static Form FormOf(string? format, Form usual) =>
        format is null || Names.Match(format, $"{usual}") ? usual
        : Names.Match(format, $"{Form.Xlsx}") ? Form.Xlsx
        : throw new BadHttpRequestException($"Give the format as {Extension(usual)} or xlsx.");

    private static string Extension(Form form) => form.ToString().ToLowerInvariant();

    private static byte[] Render(ReportDocument paper, Form form) =>
        form == Form.Pdf
            ? PdfWriter.Write(paper)
            : Spreadsheets.Workbook([
                ("About", new Sheet(["About"], [.. paper.Sentences().Select(sentence => new object?[] { sentence })])),
                .. from part in paper.Parts where part.Table is { Rows.Count: > 0 } select (part.Heading, part.Table!),
            ]);

    private static byte[] Csv(Sheet sheet)
    {
        using var text = new StringWriter();
        Spreadsheets.Csv(sheet, text);
        return Encoding.UTF8.GetBytes(text.ToString());
    }

    /// <remarks>No user's text goes into the name, which ends up in a header and in a path.</remarks>
    private static IResult Download(byte[] content, string name, Form form) =>
        Results.File(
            content,
            form switch
            {
                Form.Pdf => "application/pdf",
                Form.Csv => "text/csv; charset=utf-8",
                _ => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            },
            $"{name}.{Extension(form)}"
        );
}
