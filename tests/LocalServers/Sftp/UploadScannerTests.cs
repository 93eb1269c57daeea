using Mpi.Ingestion.Host;

namespace Mpi.LocalServers.Tests.Sftp;

/// <summary>Tests when an upload counts as finished.</summary>
public sealed class UploadScannerTests
{
    [Fact]
    public void An_upload_that_its_writer_has_locked_waits_and_does_not_hold_up_a_later_one()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Open uploads are detected only on Linux.");
        using var temp = new TempFolder();
        var (open, later) = (new FileInfo(temp.PlainPathOf("a.csv")), new FileInfo(temp.PlainPathOf("b.csv")));
        var folder = open.Directory!;
        File.WriteAllText(open.FullName, "The first part");
        File.WriteAllText(later.FullName, "A whole file");
        var scanner = new UploadScanner(
            new DropTiming(Quiet: TimeSpan.Zero, Patience: TimeSpan.Zero),
            TimeProvider.System
        );

        // This lock makes a reader's open fail on a local disk, with the error that the SFTP server's mark causes on NFS.
        using (open.Open(FileMode.Open, FileAccess.Write, FileShare.None))
        {
            Assert.True(OpenFileDetector.IsOpenForWriting(open));
            Assert.Equal(["b.csv"], scanner.FindFinishedUploads(folder).Select(upload => upload.Name));
            Assert.Equal(["a.csv"], scanner.StalledUploads);
        }

        Assert.Equal(["a.csv", "b.csv"], scanner.FindFinishedUploads(folder).Select(upload => upload.Name));
        Assert.Empty(scanner.StalledUploads);
    }
}
