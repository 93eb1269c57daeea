using System.IO.Enumeration;
using Mpi.FileReading;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <param name="Quiet">How long a file must stand unchanged before it is taken.</param>
/// <param name="Patience">How long a file that is plainly incomplete is waited for, before it is taken and refused.</param>
internal sealed record DropTiming(TimeSpan Quiet, TimeSpan Patience)
{
    public static DropTiming From(Settings settings) =>
        new(settings.Seconds("MPI_QUIET_SECONDS", 5), settings.Seconds("MPI_PATIENCE_SECONDS", 600));
}

/// <summary>A file that is ready to be taken, with what its <c>.sha256</c> file says.</summary>
internal sealed record Upload(FileInfo File, string Name, string? VouchedHash);

/// <summary>Judges when the uploads in one manager's folder are over, which an SFTP server never says.</summary>
/// <remarks>It goes by our own clock, because a client can set a file's times.</remarks>
internal sealed class UploadScanner(DropTiming timing, TimeProvider clock)
{
    private static readonly string[] TemporaryEndings =
    [
        ".part",
        ".filepart",
        ".partial",
        ".tmp",
        ".temp",
        ".crdownload",
    ];

    private static readonly EnumerationOptions NoLinks = new()
    {
        RecurseSubdirectories = true,
        MaxRecursionDepth = 8,
        AttributesToSkip = FileAttributes.ReparsePoint | FileAttributes.Hidden,
    };

    private Dictionary<string, Sighting> sightings = [];

    /// <summary>The files that can be taken now, in the order in which they came.</summary>
    public List<Upload> Ready(DirectoryInfo folder)
    {
        var files = FilesIn(folder.FullName).ToDictionary(file => Path.GetRelativePath(folder.FullName, file.FullName));
        var now = clock.GetTimestamp();
        sightings = files
            .Where(file => !IsIgnored(file.Key))
            .ToDictionary(file => file.Key, file => See(file.Key, files, now));

        var ready = new List<Upload>();
        foreach (
            var (name, sighting) in sightings.OrderBy(seen =>
                (seen.Value.First, files[seen.Key].LastWriteTimeUtc, seen.Key)
            )
        )
        {
            var (file, quiet) = (files[name], clock.GetElapsedTime(sighting.Changed, now));
            if (name.EndsWith(ChecksumFile.Extension, StringComparison.OrdinalIgnoreCase))
            {
                // Left behind, it would condemn the next file of that name.
                if (
                    quiet >= timing.Patience
                    && !files.Keys.Any(other =>
                        other != name
                        && other.StartsWith(name[..^ChecksumFile.Extension.Length], StringComparison.Ordinal)
                    )
                )
                    file.Delete();
                continue;
            }

            var (vouched, whole) = sighting.Inspection.Value;
            if (
                (whole == true || quiet >= (whole == false ? timing.Patience : timing.Quiet))
                && OpenFileDetector.HaveOpen(file) != true
            )
                ready.Add(new Upload(file, name, vouched));
            else if (quiet < timing.Quiet)
                break; // A correction must not overtake the file that it corrects. A stalled file holds up nothing.
        }
        return ready;
    }

    /// <remarks>Receipts pile up over the years, and are not even listed.</remarks>
    private static FileSystemEnumerable<FileInfo> FilesIn(string folder) =>
        new(folder, (ref entry) => (FileInfo)entry.ToFileSystemInfo(), NoLinks)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory,
            ShouldRecursePredicate = (ref entry) =>
                entry.FileName is not DropFolder.Receipts || !entry.Directory.SequenceEqual(entry.RootDirectory),
        };

    private static bool IsIgnored(string name) =>
        Path.GetFileName(name).StartsWith("~$", StringComparison.Ordinal)
        || Array.Exists(TemporaryEndings, ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    /// <returns>Whole is null when nothing proves either that the file is whole or that it is not.</returns>
    /// <remarks>A pipe or a device has no length, and so is never opened.</remarks>
    private static (string? Vouched, bool? Whole) Inspect(FileInfo file, FileInfo? checksum)
    {
        if (file.Length == 0)
            return (null, false);

        using var content = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        if (checksum is null || file.Length > FileSent.Largest)
            return (null, ZipFileProbe.IsCutShort(content) ? false : null);

        using var claim =
            checksum.Length == 0 ? Stream.Null : checksum.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var vouched = ChecksumFile.Read(claim);
        return (vouched, vouched == BlobStore.HashOf(content));
    }

    private Sighting See(string name, Dictionary<string, FileInfo> files, long now)
    {
        var (file, checksum) = (files[name], files.GetValueOrDefault(name + ChecksumFile.Extension));
        var state =
            $"{file.Length} {file.LastWriteTimeUtc.Ticks} {checksum?.Length} {checksum?.LastWriteTimeUtc.Ticks}";
        return sightings.GetValueOrDefault(name) is var before && before?.State == state
            ? before
            : new Sighting(
                state,
                before?.First ?? now,
                now,
                new(() => Inspect(file, checksum), LazyThreadSafetyMode.PublicationOnly)
            );
    }

    private sealed record Sighting(
        string State,
        long First,
        long Changed,
        Lazy<(string? Vouched, bool? Whole)> Inspection
    );
}
