using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal;

/// <summary>The API routes for reading the journal and for submitting decisions and files.</summary>
internal static class JournalRoutes
{
    public static void MapJournal(this RouteGroupBuilder root)
    {
        // Permissions depend on the content of the request, so JournalReader and JournalCommandService check them.
        var api = root.MapGroup("").WithTags("Journal").RequireAuthorization(Policies.SignedIn);
        api.MapGet("journal", EntriesAsync)
            .WithSummary("List journal entries by number, with their results. A manager sees its own");
        api.MapPost(
                "journal",
                (NewDecision decision, Caller by, JournalCommandService commands, CancellationToken token) =>
                    commands.RecordDecisionAsync(by, decision, token).OrThrowAsync()
            )
            .WithSummary(
                "Record a decision. A manager may declare its own closures, and an approver may reject a draft"
            );
        api.MapGet("history", HistoryAsync).WithSummary("Get a readable history. A manager sees its own");
        api.MapGet("blobs/{hash}", async (string hash, Caller caller, JournalReader journal, CancellationToken token) =>
                TypedResults.Stream(await journal.BlobAsync(caller, hash, token), entityTag: new($"\"{hash}\""))
            )
            .Produces<Stream>(contentType: "application/octet-stream")
            .WithSummary("Get stored content by its SHA-256. A manager gets its own files and their findings");

        var uploads = api.MapGroup("")
            .RequireRateLimiting(RateLimits.Uploads)
            .WithMetadata(new RequestSizeLimitAttribute(FileSent.MaxLength));
        uploads
            .MapPost("submissions", UploadAsync)
            .WithSummary("Upload a manager's file as the body. Its validation result appears later in the journal");
        uploads
            .MapPost(
                "documents",
                (string name, Stream file, Caller by, JournalCommandService commands, CancellationToken token) =>
                    commands.StoreDocumentAsync(by, name, file, token)
            )
            .RequireAuthorization(Policies.Operator)
            .WithSummary("Store the body as a document that a decision can refer to");
        uploads
            .MapPost("references", FileReferenceAsync)
            .RequireAuthorization(Policies.Operator)
            .WithSummary("Upload the body as prices, benchmarks or other reference data");
    }

    private static async Task<List<EntryRecord>> EntriesAsync(
        [AsParameters] Paging page,
        long? upTo,
        Caller caller,
        JournalReader journal,
        CancellationToken token
    )
    {
        var entries = await journal.EntriesAsync(caller, page.Start, upTo ?? long.MaxValue, page.Size + 1, token);
        return page.Of(entries, record => record.Entry.Number);
    }

    private static Task<Recorded> UploadAsync(
        string? manager,
        string name,
        string? sha256,
        Stream file,
        Caller by,
        JournalCommandService commands,
        CancellationToken token
    ) => commands.UploadAsync(by, manager, name, file, sha256, token).OrThrowAsync();

    private static Task<Recorded> FileReferenceAsync(
        [AsParameters] ReferenceQuery query,
        Stream file,
        Caller by,
        JournalCommandService commands,
        CancellationToken token
    ) => commands.FileReferenceAsync(by, query, file, token).OrThrowAsync();

    private static async Task<List<HistoryItem>> HistoryAsync(
        long? submission,
        string? manager,
        string? mandate,
        [AsParameters] Paging page,
        Caller caller,
        JournalReader journal,
        CancellationToken token
    ) => page.Of(await journal.HistoryAsync(caller, submission, manager, mandate, token).OrThrowAsync());
}
