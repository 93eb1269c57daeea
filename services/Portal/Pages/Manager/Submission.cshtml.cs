using System.Net.Mime;
using Microsoft.AspNetCore.Mvc;
using Mpi.FileReading;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

internal sealed class SubmissionPage(JournalReader journal, BlobStore blobs) : ManagerPage
{
    private const int LinesAround = 3;
    private const int LongestLine = 500;

    public SubmissionView Filed { get; private set; } = null!;

    public Report? Report => Filed.Verdict is { } verdict ? blobs.Load(verdict.Report) : null;

    public async Task<List<HistoryItem>> TimelineAsync() =>
        (await journal.HistoryAsync(Caller, Filed.Entry.Number, null, null, Aborted)).Value ?? [];

    /// <summary>The first line and those around the given one, as they were sent. A workbook or a ZIP has none to show.</summary>
    public List<(int Number, string Text)> LinesNear(long line)
    {
        using var content = blobs.Open(Filed.File.Original);
        var head = new SourceFile("", content).ReadHead(FileSignature.Length);
        if (
            FileSignature.IsZip(head)
            || FileSignature.IsCompoundFile(head)
            || FileSignature.OtherFormat(head) is not null
            || MarkupSignature.Of(new SourceFile("", content)) is not null
        )
            return [];

        content.Position = 0;
        using var reader = new StreamReader(content);
        var lines = new List<(int, string)>();
        for (var number = 1; number - LinesAround <= line && reader.ReadLine() is { } text; number++)
        {
            if (number == 1 || number + LinesAround >= line)
                lines.Add((number, text.Length > LongestLine ? $"{text[..LongestLine]}…" : text));
        }

        return lines;
    }

    public IActionResult OnGetOriginal() =>
        File(blobs.Open(Filed.File.Original), MediaTypeNames.Application.Octet, Filed.File.Name);

    protected override async Task<IActionResult?> LoadAsync()
    {
        // Another manager's submission and one that does not exist look alike.
        var number = Number("number") ?? 0;
        if (
            await journal.EntriesAsync(Caller, number - 1, number, 1, Aborted)
            is not [{ Entry: { Input: FileSent } entry }]
        )
            return Missing(
                $"Submission {number} is not on your record. If you have just sent it, look again in a moment."
            );
        if (await LoadAsync(entry.Manager!) is { } instead)
            return instead;

        Filed = SubmissionView.Among(Entries).First(filed => filed.Entry.Number == number);
        if (Filed.Verdict is null)
            ProcessingWaiter.LookAgain(Response);
        return null;
    }
}
