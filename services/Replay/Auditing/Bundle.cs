using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>A ZIP that holds all that is needed to recompute a release and those before it, with no server.</summary>
/// <remarks>Its comment, which ends the file, is the SHA-256 of all the bytes before it. So no byte goes unchecked.</remarks>
internal sealed class Bundle(ZipArchive zip) : BlobStore
{
    private const int Format = 1;
    private const int SealLength = 64;
    private const string ManifestFile = "manifest.json";
    private const string JournalFile = "journal.json";
    private const string ReleasesFile = "releases.json";

    // Managers are verified side by side, and a ZIP's entries share one stream.
    private readonly Lock reading = new();

    public static void Write(Archive archive, BlobStore blobs, Stream target, Action<string> progress)
    {
        using (
            var zip = new ZipArchive(target, ZipArchiveMode.Create, leaveOpen: true)
            {
                Comment = new string('0', SealLength),
            }
        )
        {
            var journal = Json.Write(
                archive.Journal.ConvertAll(record => new EntryRecord(record.Entry, record.Verdicts))
            );
            var releases = Json.Write(archive.Releases);
            Add(
                ManifestFile,
                Json.Write(new Manifest(Format, archive.Releases[^1].Id, HashOf(journal), HashOf(releases)))
            );
            Add(JournalFile, journal);
            Add(ReleasesFile, releases);
            foreach (var (hash, what) in archive.Evidence().DistinctBy(blob => blob.Hash))
            {
                progress($"Adding: {what}");
                Add($"blobs/{hash}", blobs.Get(hash));
            }

            void Add(string name, byte[] content)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        target.Write(SealOf(target));
    }

    public static Verification Verify(Stream source, Action<string> progress)
    {
        var (seal, found) = (SealOf(source), new byte[SealLength]);
        source.ReadAtLeast(found, SealLength, throwOnEndOfStream: false);
        ImmutableList<string> faults = seal.SequenceEqual(found)
            ? []
            : ["The bundle is not, byte for byte, the file that was exported."];
        try
        {
            using var zip = new ZipArchive(source, ZipArchiveMode.Read, leaveOpen: true);
            var bundle = new Bundle(zip);
            var manifest = bundle.Read<Manifest>(ManifestFile, hash: null);
            if (manifest.Format != Format && faults.IsEmpty)
                throw new RefusedException(
                    $"The bundle has format {manifest.Format}, which needs a later version of the platform."
                );

            var archive = new Archive(
                bundle.Read<ImmutableList<EntryRecord>>(JournalFile, manifest.Journal),
                bundle.Read<ImmutableList<Release>>(ReleasesFile, manifest.Releases)
            );
            if (archive.Releases.LastOrDefault()?.Id != manifest.Release)
                faults = faults.Add(
                    $"{ManifestFile} names {manifest.Release}, and that is not the bundle's last release."
                );

            var verification = new Verifier(archive, bundle, progress).Verify();
            return verification with { Faults = verification.Faults.AddRange(faults) };
        }
        catch (InvalidDataException e)
        {
            return new Verification([], faults.Insert(0, $"The bundle cannot be read. {e.Message}"));
        }
    }

    public override Stream Open(string hash) => new MemoryStream(Get(hash), writable: false);

    public override byte[] Get(string hash) =>
        Extract($"blobs/{hash}") is { } content && HashOf(content) == hash
            ? content
            : throw new DamagedBlobException(hash, "has been altered");

    public override string Put(byte[] content) => throw new NotSupportedException("A bundle is only read.");

    /// <summary>Leaves the stream at the place of the seal.</summary>
    private static byte[] SealOf(Stream file)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        file.Position = 0;
        for (var left = file.Length - SealLength; left > 0; left -= buffer.Length)
        {
            var piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            file.ReadExactly(piece);
            hash.AppendData(piece);
        }

        return Encoding.ASCII.GetBytes(Convert.ToHexStringLower(hash.GetHashAndReset()));
    }

    private T Read<T>(string name, string? hash)
    {
        try
        {
            if (Extract(name) is { } content && (hash is null || HashOf(content) == hash))
                return Json.Read<T>(content);
        }
        catch (Exception e) when (e is JsonException or NotSupportedException)
        {
            // Reported below, as any other damage is.
        }

        throw new InvalidDataException($"{name} is missing or has been altered.");
    }

    private byte[]? Extract(string name)
    {
        using var turn = reading.EnterScope();
        if (zip.GetEntry(name) is not { Length: >= 0 and <= FileSent.Largest } entry)
            return null;

        try
        {
            using var content = new MemoryStream();
            using var packed = entry.Open();
            packed.CopyTo(content);
            return content.ToArray();
        }
        catch (Exception e) when (e is InvalidDataException or IOException or NotSupportedException)
        {
            return null;
        }
    }

    /// <param name="Journal">The SHA-256 of its file, as is <paramref name="Releases"/>.</param>
    private sealed record Manifest(int Format, ReleaseId Release, string Journal, string Releases);
}
