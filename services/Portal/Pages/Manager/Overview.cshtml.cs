using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Mpi.Portal.Pages;

[RequestSizeLimit(FileSent.Largest)]
[RequestFormLimits(MultipartBodyLengthLimit = FileSent.Largest)]
[EnableRateLimiting(RateLimits.Uploads)]
internal sealed class OverviewPage(JournalCommandService desk, ManagerDirectory registry, ProcessingWaiter progress)
    : ManagerPage
{
    /// <summary>The quarter that ended last and the one after it. Null if ingestion does not answer.</summary>
    public Task<QuarterCollection[]?> CalendarAsync() =>
        ProcessingWaiter.IfAnsweredAsync<QuarterCollection[]>(
            async token =>
            {
                var last = await registry.CollectionAsync(Caller, null, token);
                return [last, await registry.CollectionAsync(Caller, last.Deadline.Quarter + 1, token)];
            },
            Aborted
        );

    public async Task<IActionResult> OnPostUploadAsync()
    {
        if (!Request.HasFormContentType || Request.Form.Files.GetFile("file") is not { } file)
            return Refuse("Choose a file to send.");

        await using var content = file.OpenReadStream();
        var answer = await desk.UploadAsync(
            Caller,
            Register.Code,
            Path.GetFileName(file.FileName),
            content,
            null,
            Aborted
        );
        if (answer.Value is not { Entries: [var entry, ..] })
            return Refuse(answer.Refusal!);

        await progress.DraftedAsync(entry.Number, Aborted);
        return LocalRedirect(Links.Submission(entry.Number));
    }
}
