using Microsoft.Extensions.Logging;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Ingestion.Host;

/// <summary>Moves finished uploads out of the managers' reach, enters them in the journal, and only then deletes them.</summary>
internal sealed class DropWatcher(
    DropFolder drop,
    DropTiming timing,
    SubmissionIntake reception,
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

    private readonly Dictionary<string, UploadScanner> uploads = [];
    private readonly Dictionary<string, (long Length, long At)> entered = [];
    private readonly Dictionary<string, long> failed = [];
    private long? tended;
    private long lastTicket;

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        // Again and again, because a crash or an unwritable drop can come between a change of keys and its file.
        if (tended is not { } last || clock.GetElapsedTime(last) >= timing.Quiet)
        {
            await TryAsync("The file of keys", () => contacts.AdmitAllAsync(cancellationToken), cancellationToken);
            await TryAsync(
                "The drop's reserve of room",
                () => Task.Run(drop.KeepReserve, cancellationToken),
                cancellationToken
            );
            tended = clock.GetTimestamp();
        }

        // Settled once a round, so that a wait cannot end between two of a manager's files and let the second go first.
        var resting = failed
            .Where(failure => clock.GetElapsedTime(failure.Value) < timing.Quiet)
            .Select(failure => failure.Key)
            .ToHashSet();
        foreach (var (manager, folder) in drop.Folders)
        {
            uploads.TryAdd(manager, new UploadScanner(timing, clock));
            await ForAsync(manager, () =>
                Task.Run(
                    () => uploads[manager].Ready(folder).ForEach(upload => Hold(manager, upload)),
                    cancellationToken
                )
            );
        }

        // This takes in what a crash left behind, too.
        foreach (
            var held in new DirectoryInfo(drop.Holding)
                .GetDirectories()
                .OrderBy(held => held.Name, StringComparer.Ordinal)
        )
        {
            var content = new FileInfo(Path.Combine(held.FullName, ContentFile));
            var labelPath = Path.Combine(held.FullName, LabelFile);

            // The label is written first, so content without one has been entered, and a crash cut its deletion short.
            if (content is { Exists: true, LinkTarget: null } && File.Exists(labelPath))
            {
                var label = Json.Read<Label>(await File.ReadAllBytesAsync(labelPath, cancellationToken));
                await ForAsync(label.Manager, () => EnterAsync(held, content, label, cancellationToken));
            }
            else if (DateTime.UtcNow - held.LastWriteTimeUtc > timing.Patience)
            {
                // Not sooner: a replica that has just lost the lead may be about to move a file into it.
                held.Delete(recursive: true);
            }
        }

        // After a failure the manager's files wait a while, in their order, and other managers' go on.
        async Task ForAsync(string manager, Func<Task> work)
        {
            if (resting.Contains(manager) || await TryAsync($"The drop of {manager}", work, cancellationToken))
                return;

            resting.Add(manager);
            failed[manager] = clock.GetTimestamp();
        }
    }

    private void Hold(string manager, Upload upload)
    {
        lastTicket = Math.Max(lastTicket + 1, DateTime.UtcNow.Ticks);
        var name = $"{lastTicket}-{Guid.NewGuid():N}";
        var held = drop.WithReserve(() =>
        {
            var folder = Directory.CreateDirectory(Path.Combine(drop.Holding, name)).FullName;
            drop.Write(
                Path.Combine(folder, LabelFile),
                Json.Write(new Label(manager, upload.Name, upload.VouchedHash))
            );
            return folder;
        });
        File.Move(upload.File.FullName, Path.Combine(held, ContentFile));
        if (upload.VouchedHash is not null)
            File.Delete(upload.File.FullName + ChecksumFile.Extension);
    }

    /// <remarks>Moving a file does not stop a writer that has it open. A file that grows after it was entered is entered again.</remarks>
    private async Task EnterAsync(
        DirectoryInfo held,
        FileInfo content,
        Label label,
        CancellationToken cancellationToken
    )
    {
        var writing = OpenFileDetector.HaveOpen(content);
        if (writing == true)
            return;

        content.Refresh();
        var tooLarge = content.Length > FileSent.Largest;
        if (!entered.TryGetValue(held.Name, out var last) || last.Length != content.Length)
        {
            var file = tooLarge
                ? IncomingFile.TooLarge(label.Name, Channel.Sftp, content.Length, blobs)
                : IncomingFile.Keep(
                    label.Name,
                    Channel.Sftp,
                    content.Length == 0 ? [] : await File.ReadAllBytesAsync(content.FullName, cancellationToken),
                    label.VouchedHash,
                    blobs
                );
            var delivery = $"drop/{held.Name}/{file.Length}";
            if (
                await reception.ReceiveAsync(delivery, label.Manager, file, label.Manager, cancellationToken) is
                { Refusal: { } refusal }
            )
                throw new InvalidOperationException($"{held.FullName} cannot be entered. {refusal}");
            entered[held.Name] = last = (file.Length, clock.GetTimestamp());
        }

        if (writing is null && clock.GetElapsedTime(last.At) < timing.Patience)
            return;
        if (tooLarge)
            held.MoveTo(Path.Combine(drop.Oversize, held.Name));
        else
            held.Delete(recursive: true);
        entered.Remove(held.Name);
    }

    private sealed record Label(string Manager, string Name, string? VouchedHash = null);
}
