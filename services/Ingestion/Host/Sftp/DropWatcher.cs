using System.Text.Json;
using Microsoft.Extensions.Logging;
using Mpi.FileReading;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Collects SFTP uploads. It moves each finished upload to the holding folder, where the manager cannot change it,
/// records it in the journal, and only then deletes it.
/// </summary>
internal sealed class DropWatcher(
    DropFolder drop,
    DropTiming timing,
    SubmissionIntake intake,
    Contacts contacts,
    BlobStore blobs,
    TimeProvider clock,
    NpgsqlDataSource database,
    ILogger<DropWatcher> logger
) : LeaderElectedWorker(LockName, TimeSpan.FromMilliseconds(200), database, logger)
{
    public const string LockName = "mpi DropWatcher";

    private const string LabelFile = "label.json";
    private const string ContentFile = "content";

    private readonly Dictionary<string, UploadScanner> scannersByManager = [];
    private readonly Dictionary<string, RecordedFile> recordedByFolder = [];
    private readonly Dictionary<string, long> lastFailureByManager = [];
    private long? lastMaintenance;
    private long lastSequenceNumber;

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        await MaintainDropAsync(cancellationToken);

        // Decided once per poll. Otherwise a pause could end between two of a manager's files, and the second would be
        // recorded before the first.
        var pausedManagers = lastFailureByManager
            .Where(failure => clock.GetElapsedTime(failure.Value) < timing.Quiet)
            .Select(failure => failure.Key)
            .ToHashSet();

        foreach (var (manager, folder) in drop.Folders)
        {
            scannersByManager.TryAdd(manager, new UploadScanner(timing, clock));
            await RunUnlessPausedAsync(manager, () =>
                Task.Run(() => CollectUploads(manager, folder), cancellationToken)
            );
        }

        var warnings = scannersByManager
            .SelectMany(
                scanner => scanner.Value.StalledUploads,
                (scanner, name) =>
                    $"The upload {name} from {scanner.Key} has stalled, and is still open. It is taken when the manager's connection ends."
            )
            .ToList();

        // The holding folder also contains any files that a crash left unrecorded.
        var heldFolders = new DirectoryInfo(drop.Holding).GetDirectories();
        foreach (var held in heldFolders.OrderBy(held => held.Name, StringComparer.Ordinal))
        {
            var content = new FileInfo(Path.Combine(held.FullName, ContentFile));
            var labelPath = Path.Combine(held.FullName, LabelFile);

            // The label is written before the content. Content without a label has therefore been recorded already,
            // and a crash interrupted its deletion.
            if (content is { Exists: true, LinkTarget: null } && File.Exists(labelPath))
            {
                if (ReadLabel(labelPath) is { } label)
                    await RunUnlessPausedAsync(label.Manager, () =>
                        RecordAsync(held, content, label, cancellationToken)
                    );
                else
                    warnings.Add(
                        $"{labelPath} cannot be read, so the file beside it has no sender. Enter that file with `mpi submit`, then delete the folder."
                    );
            }
            else if (DateTime.UtcNow - held.LastWriteTimeUtc > timing.Patience)
            {
                // Only an old folder is deleted. A replica that has just lost leadership may be about to move a file
                // into a new one.
                held.Delete(recursive: true);
            }
        }

        Warnings = [.. warnings];

        // After a failure, all that manager's files wait, which keeps them in order. Other managers are not affected.
        async Task RunUnlessPausedAsync(string manager, Func<Task> work)
        {
            if (pausedManagers.Contains(manager) || await TryAsync($"The drop of {manager}", work, cancellationToken))
                return;

            pausedManagers.Add(manager);
            lastFailureByManager[manager] = clock.GetTimestamp();
        }
    }

    /// <returns>Null if the label is damaged. That must not stop the other files.</returns>
    private static Label? ReadLabel(string path)
    {
        try
        {
            return Json.Read<Label>(File.ReadAllBytes(path)) is { Manager: not null, Name: not null } label
                ? label
                : null;
        }
        catch (Exception e) when (e is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>
    /// Periodically rewrites <c>authorized_keys</c> and reserves disk space. A crash or an unwritable drop can leave
    /// the file out of date after a change of keys.
    /// </summary>
    private async Task MaintainDropAsync(CancellationToken cancellationToken)
    {
        if (lastMaintenance is { } last && clock.GetElapsedTime(last) < timing.Quiet)
            return;

        await TryAsync("The file of keys", () => contacts.SyncSftpAccessAsync(cancellationToken), cancellationToken);
        await TryAsync(
            "The drop's reserve of room",
            () => Task.Run(drop.ReserveDiskSpace, cancellationToken),
            cancellationToken
        );
        lastMaintenance = clock.GetTimestamp();
    }

    private void CollectUploads(string manager, DirectoryInfo folder)
    {
        foreach (var upload in scannersByManager[manager].FindFinishedUploads(folder))
            MoveToHolding(manager, upload);
    }

    /// <summary>Moves an upload to a folder of its own, whose name sorts in order of arrival.</summary>
    private void MoveToHolding(string manager, Upload upload)
    {
        lastSequenceNumber = Math.Max(lastSequenceNumber + 1, DateTime.UtcNow.Ticks);
        var name = $"{lastSequenceNumber}-{Guid.NewGuid():N}";
        var held = drop.RetryWithReservedSpace(() =>
        {
            var folder = Directory.CreateDirectory(Path.Combine(drop.Holding, name)).FullName;
            var label = new Label(manager, upload.Name, upload.VouchedHash);
            drop.Write(Path.Combine(folder, LabelFile), Json.Write(label));
            return folder;
        });

        File.Move(upload.File.FullName, Path.Combine(held, ContentFile));
        if (upload.VouchedHash is not null)
            File.Delete(upload.File.FullName + ChecksumFile.Extension);
    }

    /// <summary>Records a held file in the journal, and removes it once nothing can still be writing to it.</summary>
    /// <remarks>
    /// Moving a file does not stop a process that has it open from writing. A file that grows after it was recorded is
    /// recorded again.
    /// </remarks>
    private async Task RecordAsync(
        DirectoryInfo held,
        FileInfo content,
        Label label,
        CancellationToken cancellationToken
    )
    {
        var isBeingWritten = OpenFileDetector.IsOpenForWriting(content);
        if (isBeingWritten == true)
            return;

        content.Refresh();
        var tooLarge = content.Length > FileSent.MaxLength;
        if (!recordedByFolder.TryGetValue(held.Name, out var recorded) || recorded.Length != content.Length)
        {
            var (file, isZip) = tooLarge
                ? (IncomingFile.TooLarge(label.Name, Channel.Sftp, content.Length, blobs), false)
                : await StoreAsync(content, label, cancellationToken);
            var idempotencyKey = $"drop/{held.Name}/{file.Length}";
            var result = await intake.ReceiveAsync(
                idempotencyKey,
                label.Manager,
                file,
                label.Manager,
                cancellationToken,
                mayBeZip: isZip
            );
            if (result.Refusal is { } refusal)
                throw new InvalidOperationException($"{held.FullName} cannot be entered. {refusal}");

            recorded = new RecordedFile(file.Length, clock.GetTimestamp());
            recordedByFolder[held.Name] = recorded;
        }

        // Where the system cannot tell whether the file is open, keep it for a while in case it grows.
        if (isBeingWritten is null && clock.GetElapsedTime(recorded.At) < timing.Patience)
            return;

        if (tooLarge)
            held.MoveTo(Path.Combine(drop.Oversize, held.Name));
        else
            held.Delete(recursive: true);
        recordedByFolder.Remove(held.Name);
    }

    private async Task<(FileSent File, bool IsZip)> StoreAsync(
        FileInfo content,
        Label label,
        CancellationToken cancellationToken
    )
    {
        // A pipe or a device has a length of zero, and opening one could block.
        await using var source =
            content.Length == 0 ? Stream.Null : content.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        await using var writer = blobs.CreateWriter();
        await source.CopyToAsync(writer, cancellationToken);
        var file = IncomingFile.Describe(label.Name, Channel.Sftp, writer.Complete(), writer.Length, label.VouchedHash);
        source.Position = 0;
        return (file, ZipFileProbe.StartsAsZip(source));
    }

    /// <summary>A held file's length when it was recorded, and the clock's timestamp at that moment.</summary>
    private readonly record struct RecordedFile(long Length, long At);

    /// <summary>Stored as JSON beside a held file, to say who sent it and under what name.</summary>
    private sealed record Label(string Manager, string Name, string? VouchedHash = null);
}
