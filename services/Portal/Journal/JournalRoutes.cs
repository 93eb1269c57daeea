using MassTransit;
using Microsoft.AspNetCore.Http.Features;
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
        api.MapGet("history", HistoryAsync);
        api.MapGet("blobs/{hash}", (string hash, Blobs blobs) => Results.Bytes(blobs.Get(Names.Printable(hash))));
    }

    private static async Task<IResult> DecideAsync(
        NewDecision decision, Operator by, Records records, Settings settings, Blobs blobs, IBus bus, CancellationToken token)
    {
        if (decision.Input is FourEyesSet { Required: false } && settings.Optional("MPI_LOCAL") is not "true")
            return Problems.Refused("Only a local installation can switch the four-eyes rule off.");

        var known = decision.Manager is null ? [] : await records.OfManagerAsync(decision.Manager, token);
        return new Sense(known, await records.ReleasesAsync(token), await records.BoardAsync(token), blobs)
            .Fault(decision.Input) is { } fault
            ? Problems.Refused(Names.Printable(fault))
            : await bus.ForwardAsync<RecordInput, Recorded>(
                Role.Ingestion, new RecordInput(new Proposal(decision.Manager, decision.Input, by.Name, decision.Reason)), token);
    }

    private static async Task<IResult> UploadAsync(
        string manager, string name, string? sha256, Operator by, HttpContext http, Blobs blobs, IBus bus)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = LargestUpload;
        using var content = new MemoryStream();
        await http.Request.Body.CopyToAsync(content, http.RequestAborted);
        var upload = new AcceptUpload(manager, name, blobs.Put(content.ToArray()), by.Name, sha256);
        return await bus.ForwardAsync<AcceptUpload, Recorded>(Role.Ingestion, upload, http.RequestAborted);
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
