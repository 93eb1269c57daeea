using System.Collections.Concurrent;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Portal.Reports;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>The API routes that download reports and index figures.</summary>
internal static class ReportRoutes
{
    private const int MaxCachedFiles = 64;

    // A release never changes and anyone may request its reports, so each public file is rendered once and cached.
    private static readonly ConcurrentDictionary<string, byte[]> PublicFileCache = new();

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
        var fileFormat = ReportFiles.ParseFormat(format, ReportFormat.Csv);
        return DownloadPublicFileAsync("indices", fileFormat, release, records, blobs, Render, token);

        byte[] Render(QuarterlyReport report) =>
            fileFormat == ReportFormat.Xlsx
                ? Spreadsheets.Workbook(("Indices", report.MonthlyFigures()))
                : ReportFiles.ToCsv(report.MonthlyFigures());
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
        var reportCurrency = Problems.ParseEnum<Currency>(currency);
        var fileFormat = ReportFiles.ParseFormat(format, ReportFormat.Pdf);
        return DownloadPublicFileAsync($"{reportCurrency}", fileFormat, release, records, blobs, Render, token);

        byte[] Render(QuarterlyReport report) => ReportFiles.Render(report.Build(reportCurrency), fileFormat);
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
        var fileFormat = ReportFiles.ParseFormat(format, ReportFormat.Pdf);
        var (current, register) = await AuthorizeManagerAsync(manager, caller, records, blobs, token);
        var chosen = (await ReleasesUpToAsync(release, records, token))[^1];
        var published = await ReadResultsAsync(records, chosen, blobs, token);

        var report = new ManagerReport(register.Code, PublicRelease.Of(chosen, blobs), published, current, blobs);
        var content = ReportFiles.Render(report.Build(), fileFormat);
        return ReportFiles.Download(content, $"mpi-manager-{chosen.Id}", fileFormat);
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
        var fileFormat = ReportFiles.ParseFormat(format, ReportFormat.Pdf);
        var (current, register) = await AuthorizeManagerAsync(manager, caller, records, blobs, token);
        var composites = current.ResultsOf(register.Code)!.Reports.Composites is { } stored
            ? blobs.Load(stored).Composites
            : [];
        if (composites.Find(report => Names.Match(report.Definition.Name, composite)) is not { } found)
        {
            var names = string.Join(", ", composites.Select(report => report.Definition.Name).DefaultIfEmpty("none"));
            throw ProblemException.NotFound($"{register.Code} has no composite called {composite}. It has: {names}.");
        }

        var document = new CompositeReportDocument(found, blobs).Build(register, current);
        return ReportFiles.Download(ReportFiles.Render(document, fileFormat), "mpi-composite", fileFormat);
    }

    /// <param name="subject">Tells the files of one release apart, in the cache key and in the file name.</param>
    private static async Task<IResult> DownloadPublicFileAsync(
        string subject,
        ReportFormat format,
        string? releaseId,
        ReadModelQueries records,
        BlobStore blobs,
        Func<QuarterlyReport, byte[]> render,
        CancellationToken token
    )
    {
        var releases = await ReleasesUpToAsync(releaseId, records, token);
        var release = releases[^1];
        var cacheKey = $"{release.Hash} {subject} {format}";
        if (!PublicFileCache.TryGetValue(cacheKey, out var content))
        {
            var results = await ReadResultsAsync(records, release, blobs, token);
            if (PublicFileCache.Count >= MaxCachedFiles)
                PublicFileCache.Clear();

            var publicReleases = releases.ConvertAll(each => PublicRelease.Of(each, blobs));
            content = render(new QuarterlyReport(publicReleases, results.HasInventedData));
            PublicFileCache[cacheKey] = content;
        }

        return ReportFiles.Download(content, $"mpi-{subject}-{release.Id}", format);
    }

    /// <summary>Checks that the caller may see the manager, and returns the current results and its register.</summary>
    /// <remarks>Access is checked first, so that a manager cannot find out which other names exist.</remarks>
    private static async Task<(ResultsAsOf Current, ManagerRegister Register)> AuthorizeManagerAsync(
        string manager,
        Caller caller,
        ReadModelQueries records,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var current = await ReadResultsAsync(records, release: null, blobs, token);
        var register = current.Registers.FirstOrDefault(candidate => candidate.HasCodeOrName(manager));
        if (!caller.MaySee(register?.Code ?? manager))
            throw ProblemException.Denied("That is not your own report.");
        if (register is null)
            throw ProblemException.NotFound($"No manager is called {Names.Printable(manager)}.");

        return (current, register);
    }

    /// <param name="release">Null for the results that the drafts are based on.</param>
    private static async Task<ResultsAsOf> ReadResultsAsync(
        ReadModelQueries records,
        Release? release,
        BlobStore blobs,
        CancellationToken token
    ) => await ResultsReader.ReadAsync(records, release, blobs, token) ?? throw ProblemException.CatchingUp();

    /// <summary>The releases up to and including the named one, or all if none is named. Never empty.</summary>
    private static async Task<List<Release>> ReleasesUpToAsync(
        string? releaseId,
        ReadModelQueries records,
        CancellationToken token
    )
    {
        var wanted = Problems.Parse<ReleaseId>(releaseId);
        var releases = await records.ReleasesAsync(token);
        var lastIndex = releases.FindLastIndex(release => wanted is null || release.Id == wanted);
        if (lastIndex >= 0)
            return releases[..(lastIndex + 1)];

        throw ProblemException.NotFound(
            wanted is null ? "Nothing has been published." : $"No release {wanted} has been published."
        );
    }
}
