using Mpi.FileWriting;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary><c>mpi repair</c>: stores intact copies of damaged content. It adds nothing to the journal.</summary>
internal static class RepairCommand
{
    public static Command Create()
    {
        var file = CommandSyntax.Argument<string?>(
            "FILE",
            "An intact copy of a damaged file, byte for byte as it was sent.",
            optional: true
        );
        var command = new Command(
            "repair",
            "Repairs a damaged stored file from a copy. Without a file, calculates damaged results again."
        )
        {
            file,
        };
        return command.WithPortalAction(context =>
            context.Get(file) is { } path ? RepairFileAsync(context, path) : RepairResultsAsync(context)
        );
    }

    private static async Task<int> RepairFileAsync(CommandContext context, string path)
    {
        var content = LocalFile.Read(path);
        var hash = BlobStore.HashOf(content);
        var archive = await ArchiveDownload.FetchAllAsync(context.Portal);
        var isKnown =
            archive.Journal.Exists(record => record.Entry.Input.Attachments().Contains(hash))
            || archive.RequiredBlobs().Any(blob => blob.Hash == hash);
        if (!isKnown)
            throw new RefusedException($"{path} is not a copy of any file that the platform has received.");

        await StoreAsync(context, content);
        return context.WriteResult(Sheet.Record(("content", hash), ("intact", true)));
    }

    private static async Task<int> RepairResultsAsync(CommandContext context)
    {
        var damaged = await context.Portal.GetAsync<List<string>>("damaged-blobs");
        if (damaged.Count == 0)
            context.WriteNote("Nothing is damaged.");

        var archive = await ArchiveDownload.FetchAllAsync(context.Portal);
        var recovered =
            damaged.Count == 0
                ? []
                : ContentRecovery.Recalculate(archive, context.Portal.Blobs, damaged, entry =>
                    context.ReportProgress($"Calculating entry {entry.Number:N0}")
                );
        foreach (var content in recovered.Values)
            await StoreAsync(context, content);

        context.WriteResult(
            Sheet.Of(damaged, ("content", hash => hash), ("intact", hash => recovered.ContainsKey(hash)))
        );
        if (recovered.Count == damaged.Count)
            return Tool.ExitSuccess;

        context.WriteNote(
            "The rest cannot be calculated. `mpi replay --verify` names the files. Repair each with `mpi repair FILE`."
        );
        return Tool.ExitRefused;
    }

    private static Task<Document> StoreAsync(CommandContext context, byte[] content) =>
        context.Portal.PostAsync<Document>("documents?name=repair", content);
}
