using System.Net.Mime;
using Microsoft.AspNetCore.Mvc;
using Mpi.FileReading;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>Shows one submitted file: its validation result, findings, source lines and history.</summary>
internal sealed class SubmissionPage(JournalReader journal, BlobStore blobs) : ManagerPage
{
    private const int ContextLines = 3;
    private const int MaxLineLength = 500;

    public SubmissionView Submission { get; private set; } = null!;

    public Report? Report => Submission.Validation is { } validation ? blobs.Load(validation.Report) : null;

    /// <summary>The queries about this file, and those in answer to which it was sent.</summary>
    public List<QueryDetails> Queries()
    {
        var number = Submission.Entry.Number;
        return new Conversations(Entries)
            .All()
            .FindAll(query => query.Submission == number || query.Messages.Exists(message => message.Entry == number));
    }

    public async Task<List<HistoryItem>> TimelineAsync() =>
        (await journal.HistoryAsync(Caller, Submission.Entry.Number, null, null, RequestAborted)).Value ?? [];

    /// <summary>The file's first line and the lines around the given one, as they were sent.</summary>
    /// <returns>An empty list for a file that is not plain text, such as a workbook or a ZIP.</returns>
    public List<(int Number, string Text)> SourceLinesAround(long line)
    {
        using var content = blobs.OpenStream(Submission.File.Original);
        if (!IsPlainText(content))
            return [];

        content.Position = 0;
        using var reader = new StreamReader(content);
        var lines = new List<(int, string)>();
        for (var number = 1; number - ContextLines <= line && reader.ReadLine() is { } text; number++)
        {
            if (number == 1 || number + ContextLines >= line)
                lines.Add((number, text.Length > MaxLineLength ? $"{text[..MaxLineLength]}…" : text));
        }

        return lines;
    }

    public IActionResult OnGetOriginal() =>
        File(blobs.OpenStream(Submission.File.Original), MediaTypeNames.Application.Octet, Submission.File.Name);

    protected override async Task<IActionResult?> LoadAsync()
    {
        // Another manager's submission gets the same response as one that does not exist, so nothing is revealed.
        var number = RequestNumber("number") ?? 0;
        var entries = await journal.EntriesAsync(Caller, number - 1, number, 1, RequestAborted);
        if (entries is not [{ Entry: { Input: FileSent } entry }])
        {
            return NotFoundPage(
                $"Submission {number} is not on your record. If you have just sent it, look again in a moment."
            );
        }

        if (await LoadManagerAsync(entry.Manager!) is { } response)
            return response;

        Submission = SubmissionView.ListFrom(Entries).First(submission => submission.Entry.Number == number);
        if (Submission.Validation is null)
            ProcessingWaiter.RefreshSoon(Response);
        return null;
    }

    private static bool IsPlainText(Stream content)
    {
        var head = new SourceFile("", content).ReadHead(FileSignature.Length);
        return !FileSignature.IsZip(head)
            && !FileSignature.IsCompoundFile(head)
            && FileSignature.UnsupportedFormat(head) is null
            && MarkupSignature.Detect(new SourceFile("", content)) is null;
    }
}
