using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>
/// An audit bundle: a ZIP that holds everything needed to recompute a release and all earlier ones, without a server.
/// </summary>
/// <remarks>
/// The ZIP's comment, which is the end of the file, is the SHA-256 of all the bytes before it. A change to any byte is
/// therefore detected.
/// </remarks>
internal sealed class Bundle(ZipArchive zip) : BlobStore
{
    private const int Format = 1;
    private const int ChecksumLength = ChecksumStream.ChecksumLength;
    private const string ManifestFile = "manifest.json";
    private const string JournalFile = "journal.json";
    private const string ReleasesFile = "releases.json";
    private const string SignaturesFile = "signatures.json";

    // Managers are verified in parallel, and all of a ZIP's entries are read from one stream.
    private readonly Lock readLock = new();

    public static string FileNameOf(Release release) => $"mpi-audit-{release.Id}.zip";

    /// <summary>Writes a bundle from start to end, without seeking. Each stored file is copied as a stream.</summary>
    public static void Write(Archive archive, BlobStore blobs, Stream target, Action<string> progress)
    {
        using var checksummed = new ChecksumStream(target);
        using (
            var zip = new ZipArchive(checksummed, ZipArchiveMode.Create, leaveOpen: true)
            {
                Comment = new string('0', ChecksumLength),
            }
        )
        {
            var journal = Json.Write(
                archive.Journal.ConvertAll(record => new EntryRecord(record.Entry, record.Verdicts))
            );
            var releases = Json.Write(archive.Releases);
            var signatures = archive.Signing.Keys.IsEmpty ? null : Json.Write(archive.Signing.For(archive.Releases));
            var manifest = new Manifest(Format, archive.Releases[^1].Id, HashOf(journal), HashOf(releases))
            {
                Signatures = signatures is null ? null : HashOf(signatures),
            };
            Add(ManifestFile, Json.Write(manifest));
            Add(JournalFile, journal);
            Add(ReleasesFile, releases);
            if (signatures is not null)
                Add(SignaturesFile, signatures);

            foreach (var (hash, description) in archive.RequiredBlobs().DistinctBy(blob => blob.Hash))
            {
                progress($"Adding: {description}");
                using var original = blobs.OpenStream(hash);
                using var copy = zip.CreateEntry($"blobs/{hash}").Open();
                original.CopyTo(copy);
            }

            void Add(string name, byte[] content)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        checksummed.Complete();
    }

    /// <inheritdoc cref="Verifier.Verify"/>
    public static Verification Verify(Stream source, Action<string> progress, IReadOnlyList<string>? trustedKeys = null)
    {
        var expected = ComputeChecksum(source);
        var found = new byte[ChecksumLength];
        source.ReadAtLeast(found, ChecksumLength, throwOnEndOfStream: false);
        ImmutableList<string> faults = expected.SequenceEqual(found)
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
            )
            {
                Signing = manifest.Signatures is null
                    ? SigningRecord.Empty
                    : bundle.Read<SigningRecord>(SignaturesFile, manifest.Signatures),
            };
            if (archive.Releases.LastOrDefault()?.Id != manifest.Release)
                faults = faults.Add(
                    $"{ManifestFile} names {manifest.Release}, and that is not the bundle's last release."
                );

            // No release's hash or signature covers such entries, and an export never includes them.
            if (archive.Journal.Count > archive.Releases.LastOrDefault()?.Cut)
                faults = faults.Add($"{JournalFile} has entries after those of the bundle's last release.");

            var verification = new Verifier(archive, bundle, progress).Verify(trustedKeys);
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

    /// <summary>Hashes everything before the ZIP's comment, and leaves the stream positioned at the comment.</summary>
    private static byte[] ComputeChecksum(Stream file)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        file.Position = 0;
        for (var remaining = file.Length - ChecksumLength; remaining > 0; remaining -= buffer.Length)
        {
            var chunk = buffer.AsSpan(0, (int)Math.Min(remaining, buffer.Length));
            file.ReadExactly(chunk);
            hash.AppendData(chunk);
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
            // Invalid JSON is reported below, like any other damage.
        }

        throw new InvalidDataException($"{name} is missing or has been altered.");
    }

    private byte[]? Extract(string name)
    {
        using var scope = readLock.EnterScope();
        if (zip.GetEntry(name) is not { Length: >= 0 and <= FileSent.MaxLength } entry)
            return null;

        try
        {
            using var content = new MemoryStream();
            using var compressed = entry.Open();
            compressed.CopyTo(content);
            return content.ToArray();
        }
        catch (Exception e) when (e is InvalidDataException or IOException or NotSupportedException)
        {
            return null;
        }
    }

    /// <param name="Journal">
    /// The SHA-256 of the journal file. <paramref name="Releases"/> is that of the releases file.
    /// </param>
    private sealed record Manifest(int Format, ReleaseId Release, string Journal, string Releases)
    {
        /// <summary>The SHA-256 of the signatures file. Null if the releases are not signed.</summary>
        public string? Signatures { get; init; }
    }
}
