using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>A small history to audit, and ways to tamper with it.</summary>
internal static class AuditFixture
{
    /// <summary>
    /// Two releases. 2024Q4-v1 covers entries 1 to 6. Entry 7 is a correction, which 2024Q4-v2 publishes.
    /// </summary>
    public static TestPlatform History()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord(months: 36));
        platform.Approve();
        platform.Given([new Row("P1", M("2024-12"), 0.015)]).Approve();
        return platform;
    }

    public static Verification Verify(this Archive archive, BlobStore blobs) =>
        new Verifier(archive, blobs, _ => { }).Verify();

    public static IEnumerable<Reproduction> Results(this Verification verification) =>
        verification.Releases.Select(check => check.Result);

    public static Archive WithEntry(this Archive archive, int number, Func<EntryRecord, EntryRecord> change) =>
        archive with
        {
            Journal = archive.Journal.SetItem(number - 1, change(archive.Journal[number - 1])),
        };

    public static Archive WithRelease(this Archive archive, int sequence, Func<Release, Release> change) =>
        archive with
        {
            Releases = archive.Releases.SetItem(sequence - 1, change(archive.Releases[sequence - 1])),
        };

    public static byte[] Export(this Archive archive, BlobStore blobs)
    {
        using var bundle = new MemoryStream();
        Bundle.Write(archive, blobs, bundle, _ => { });
        return bundle.ToArray();
    }
}
