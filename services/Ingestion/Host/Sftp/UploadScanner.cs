using System.IO.Enumeration;
using Mpi.FileReading;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>A finished upload, with the hash from its <c>.sha256</c> file if it has one.</summary>
internal sealed record Upload(FileInfo File, string Name, string? VouchedHash);

/// <summary>
/// Decides when the uploads in one manager's folder have finished, which an SFTP server does not report.
/// </summary>
/// <remarks>Waits are measured on the service's clock, because a client can set a file's timestamps.</remarks>
internal sealed class UploadScanner(DropTiming timing, TimeProvider clock)
{
    private static readonly string[] TemporaryExtensions =
    [
        ".part",
        ".filepart",
        ".partial",
        ".tmp",
        ".temp",
        ".crdownload",
    ];

    private static readonly EnumerationOptions SkipLinksAndHiddenFiles = new()
    {
        RecurseSubdirectories = true,
        MaxRecursionDepth = 8,
        AttributesToSkip = FileAttributes.ReparsePoint | FileAttributes.Hidden,
    };

    private Dictionary<string, Sighting> sightings = [];

    /// <summary>The files that the last scan found still open, although they have not changed for a long time.</summary>
    public List<string> StalledUploads { get; } = [];

    /// <summary>Returns the files that can be collected now, in order of arrival.</summary>
    public List<Upload> FindFinishedUploads(DirectoryInfo folder)
    {
        var files = FilesIn(folder.FullName).ToDictionary(file => Path.GetRelativePath(folder.FullName, file.FullName));
        var now = clock.GetTimestamp();
        sightings = files
            .Where(file => !IsIgnored(file.Key))
            .ToDictionary(file => file.Key, file => Observe(file.Key, files, now));

        var inOrderOfArrival = sightings.OrderBy(pair =>
            (pair.Value.FirstSeen, files[pair.Key].LastWriteTimeUtc, pair.Key)
        );
        var ready = new List<Upload>();
        StalledUploads.Clear();
        foreach (var (name, sighting) in inOrderOfArrival)
        {
            var file = files[name];
            var unchangedFor = clock.GetElapsedTime(sighting.LastChanged, now);
            if (name.EndsWith(ChecksumFile.Extension, StringComparison.OrdinalIgnoreCase))
            {
                // Delete an orphaned .sha256 file. Otherwise the next upload with that name fails its checksum.
                if (unchangedFor >= timing.Patience && IsOrphanedChecksum(name, files.Keys))
                    file.Delete();
                continue;
            }

            if (
                InspectUnlessLocked(sighting) is { } inspection
                && LooksFinished(inspection, unchangedFor)
                && OpenFileDetector.IsOpenForWriting(file) != true
            )
            {
                ready.Add(new Upload(file, name, inspection.DeclaredHash));
            }
            else if (unchangedFor < timing.Quiet)
            {
                // Later files wait for an active upload, so that a correction cannot overtake the file that it
                // corrects. They do not wait for a stalled one.
                break;
            }
            else if (unchangedFor >= timing.Patience)
            {
                StalledUploads.Add(name);
            }
        }

        return ready;
    }

    /// <returns>Null if the file or its checksum file is locked, as an open upload is on NFS.</returns>
    private static Inspection? InspectUnlessLocked(Sighting sighting)
    {
        try
        {
            return sighting.Inspection.Value;
        }
        catch (IOException error) when (OpenFileDetector.IsLockConflict(error))
        {
            return null;
        }
    }

    private bool LooksFinished(Inspection inspection, TimeSpan unchangedFor) =>
        inspection.IsComplete switch
        {
            true => true,
            false => unchangedFor >= timing.Patience,
            null => unchangedFor >= timing.Quiet,
        };

    private static bool IsOrphanedChecksum(string checksumName, IEnumerable<string> names)
    {
        var dataName = checksumName[..^ChecksumFile.Extension.Length];
        return !names.Any(name => name != checksumName && name.StartsWith(dataName, StringComparison.Ordinal));
    }

    /// <remarks>The receipts folder is skipped, because it grows over the years.</remarks>
    private static FileSystemEnumerable<FileInfo> FilesIn(string folder) =>
        new(folder, (ref entry) => (FileInfo)entry.ToFileSystemInfo(), SkipLinksAndHiddenFiles)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory,
            ShouldRecursePredicate = (ref entry) =>
                entry.FileName is not DropFolder.Receipts || !entry.Directory.SequenceEqual(entry.RootDirectory),
        };

    private static bool IsIgnored(string name) =>
        Path.GetFileName(name).StartsWith("~$", StringComparison.Ordinal)
        || Array.Exists(TemporaryExtensions, ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    private static Inspection Inspect(FileInfo file, FileInfo? checksum)
    {
        // A pipe or a device has a length of zero, so this check also ensures that neither is ever opened.
        if (file.Length == 0)
            return new Inspection(DeclaredHash: null, IsComplete: false);

        using var content = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        if (checksum is null || file.Length > FileSent.MaxLength)
            return new Inspection(DeclaredHash: null, IsComplete: ZipFileProbe.IsTruncated(content) ? false : null);

        using var checksumContent =
            checksum.Length == 0 ? Stream.Null : checksum.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var declaredHash = ChecksumFile.Read(checksumContent);
        return new Inspection(declaredHash, IsComplete: declaredHash == BlobStore.HashOf(content));
    }

    /// <summary>Returns the file's previous sighting, or a new one if it or its checksum file has changed.</summary>
    private Sighting Observe(string name, Dictionary<string, FileInfo> files, long now)
    {
        var file = files[name];
        var checksum = files.GetValueOrDefault(name + ChecksumFile.Extension);
        var signature =
            $"{file.Length} {file.LastWriteTimeUtc.Ticks} {checksum?.Length} {checksum?.LastWriteTimeUtc.Ticks}";

        var previous = sightings.GetValueOrDefault(name);
        if (previous?.Signature == signature)
            return previous;

        // PublicationOnly does not cache an exception, so a failed read is tried again at the next scan.
        var inspection = new Lazy<Inspection>(() => Inspect(file, checksum), LazyThreadSafetyMode.PublicationOnly);
        return new Sighting(signature, FirstSeen: previous?.FirstSeen ?? now, LastChanged: now, inspection);
    }

    /// <summary>What a file's content shows about whether its upload has finished.</summary>
    /// <param name="IsComplete">Null when nothing proves either that the file is complete or that it is not.</param>
    private readonly record struct Inspection(string? DeclaredHash, bool? IsComplete);

    /// <summary>What is remembered about a file from one scan to the next.</summary>
    /// <param name="Signature">The lengths and modification times of the file and its checksum file.</param>
    private sealed record Sighting(string Signature, long FirstSeen, long LastChanged, Lazy<Inspection> Inspection);
}
