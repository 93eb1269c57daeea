using MassTransit;
using Microsoft.AspNetCore.Http.Features;
using Mpi.Calculations;
using Mpi.Hosting;

namespace Mpi.Portal;

internal static class JournalRoutes
{
    private const long LargestUpload = 2_000_000_000;

    public static void MapJournal(this RouteGroupBuilder api)
    {
        api.MapGet("journal", (long? after, long? upTo, Records records, CancellationToken token) =>
            records.JournalAsync(token, after ?? 0, upTo ?? long.MaxValue));
        api.MapPost("journal", DecideAsync);
        api.MapPost("submissions", UploadAsync);
        api.MapPost("documents", async (string name, HttpContext http, Blobs blobs) => await KeepAsync(name, http, blobs));
        api.MapPost("references", FileReferenceAsync);
        api.MapGet("history", HistoryAsync);
        api.MapGet("blobs/{hash}", (string hash, Blobs blobs) => Results.Bytes(blobs.Get(Names.Printable(hash))));
    }

    private static async Task<IResult> DecideAsync(
        NewDecision decision, Operator by, Records records, Settings settings, Blobs blobs, IBus bus, CancellationToken token)
    {
        if (decision.Input is FourEyesSet { Required: false } && settings.Optional("MPI_LOCAL") is not "true")
            return Problems.Refused("Only a local installation can switch the four-eyes rule off.");

        // An entry can never be removed, so what it names must be there.
        foreach (var hash in decision.Input.Attachments())
            blobs.Get(Names.Printable(hash));

        var known = decision.Manager is null ? [] : await records.OfManagerAsync(decision.Manager, token);
        return new Sense(known, await records.ReleasesAsync(token), await records.BoardAsync(token), blobs)
            .Fault(decision.Input, Month.Of(BusinessDays.DayOf(settings.Clock.GetUtcNow()))) is { } fault
            ? Problems.Refused(Names.Printable(fault))
            : await bus.ForwardAsync<RecordInput, Recorded>(
                Role.Ingestion, new RecordInput(new Proposal(decision.Manager, decision.Input, by.Name, decision.Reason)), token);
    }

    private static async Task<IResult> UploadAsync(
        string manager, string name, string? sha256, Operator by, HttpContext http, Blobs blobs, IBus bus)
    {
        var upload = new AcceptUpload(manager, name, (await KeepAsync(name, http, blobs)).Hash, by.Name, sha256);
        return await bus.ForwardAsync<AcceptUpload, Recorded>(Role.Ingestion, upload, http.RequestAborted);
    }

    private static async Task<IResult> FileReferenceAsync(
        string kind, string name, string? reason, string? unit, Operator by, HttpContext http, Blobs blobs, IBus bus)
    {
        var (of, meaning) = (Problems.Word<ReferenceKind>(kind), unit is null ? (ReturnUnit?)null : Problems.Word<ReturnUnit>(unit));
        var request = new FileReference(of, await KeepAsync(name, http, blobs), by.Name, reason, meaning);
        return await bus.ForwardAsync<FileReference, Recorded>(Role.Ingestion, request, http.RequestAborted);
    }

    private static async Task<Document> KeepAsync(string name, HttpContext http, Blobs blobs)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = LargestUpload;
        using var content = new MemoryStream();
        await http.Request.Body.CopyToAsync(content, http.RequestAborted);
        return new Document(Names.Printable(name), blobs.Put(content.ToArray()));
    }

    private static async Task<IResult> HistoryAsync(
        long? submission, string? manager, string? mandate, Records records, Blobs blobs, CancellationToken token)
    {
        var releases = await records.ReleasesAsync(token);
        if (submission is { } number)
        {
            return await records.JournalAsync(token, number - 1, number) is [{ Entry: { Input: FileSent } entry }]
                ? Results.Ok(new Chronicle(await records.OfManagerAsync(entry.Manager!, token), releases, blobs).OfSubmission(number))
                : Problems.NotFound($"There is no submission {number}. See `mpi history`.");
        }

        var entries = manager is null ? await records.JournalAsync(token) : await records.OfManagerAsync(manager, token);
        if (manager is not null && entries.Count == 0)
            return Problems.NotFound($"No manager is called {manager}. See `mpi manager list`.");

        var chronicle = new Chronicle(entries, releases, blobs);
        return manager is null || mandate is null ? Results.Ok(chronicle.OfAll())
            : chronicle.OfMandate(mandate) is [_, ..] happenings ? Results.Ok(happenings)
            : Problems.NotFound($"{manager} has never had a mandate called {mandate}. See `mpi export mandates`.");
    }
}
