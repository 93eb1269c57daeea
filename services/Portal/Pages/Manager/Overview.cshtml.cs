using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Mpi.Portal.Pages;

/// <summary>A manager's home page: its deadlines, mandates and submissions, and the upload form.</summary>
[RequestSizeLimit(FileSent.MaxLength)]
[RequestFormLimits(MultipartBodyLengthLimit = FileSent.MaxLength)]
[EnableRateLimiting(RateLimits.Uploads)]
internal sealed class OverviewPage(
    JournalCommandService commands,
    ManagerDirectory managerDirectory,
    ProcessingWaiter waiter
) : ManagerPage
{
    /// <summary>The last quarter to have ended and the next one. Null if Ingestion does not respond.</summary>
    public Task<QuarterCollection[]?> CalendarAsync() =>
        ProcessingWaiter.TryQueryAsync<QuarterCollection[]>(
            async token =>
            {
                var last = await managerDirectory.CollectionAsync(Caller, null, token);
                return [last, await managerDirectory.CollectionAsync(Caller, last.Deadline.Quarter + 1, token)];
            },
            RequestAborted
        );

    public async Task<IActionResult> OnPostUploadAsync()
    {
        if (!Request.HasFormContentType || Request.Form.Files.GetFile("file") is not { } file)
            return PageWithErrors("Choose a file to send.");

        await using var content = file.OpenReadStream();
        var result = await commands.UploadAsync(
            Caller,
            Register.Code,
            Path.GetFileName(file.FileName),
            content,
            null,
            RequestAborted
        );
        if (result.Value is not { Entries: [var entry, ..] })
            return PageWithErrors(result.Refusal!);

        await waiter.WaitForDraftsAsync(entry.Number, RequestAborted);
        return LocalRedirect(Links.Submission(entry.Number));
    }
}
