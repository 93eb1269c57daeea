using Mpi.Ingestion.Host;

namespace Mpi.EndToEndTests;

/// <summary>Checks that the SFTP drop folder recovers from write failures and crashes.</summary>
public sealed class DropFaultTests(SharedServers servers)
{
    /// <remarks>
    /// Only root can mount a full or read-only disk, and no permission stops root. So a file is put where the folder of
    /// drafts belongs, which fails every write to the drop with the same exception.
    /// </remarks>
    [Fact]
    public async Task A_drop_that_cannot_be_written_shows_in_status_loses_nothing_and_recovers_by_itself()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var acme = await SftpManager.RegisterAsync(platform, "Acme");
        using var birch = await SftpManager.RegisterAsync(platform, "Birch");
        var (drafts, reserve, keys) = (
            platform.PathOf("drop/drafts"),
            platform.PathOf("drop/reserve"),
            platform.PathOf("drop/authorized_keys")
        );
        await TestTimeout.UntilAsync(() => File.Exists(reserve));
        Directory.Delete(drafts);
        await File.WriteAllTextAsync(drafts, "");

        acme.Send("waits.csv", SampleReturns.TakeOn("Acme"));
        (await platform.SubmitAsync("Birch", SampleReturns.TakeOn("Birch"))).AssertSucceeded();
        await TestTimeout.UntilAsync(async () =>
            (await platform.TryRunAsync("status")).AllOutput is var output
            && output.Contains("The drop of Acme is failing")
            && output.Contains("A receipt for Birch is failing")
        );
        Assert.True(acme.Sftp.Exists("waits.csv"));
        Assert.False(File.Exists(reserve));
        Assert.NotEqual(0, (await platform.TryRunAsync("manager", "contact", "Birch", "--no-keys")).ExitCode);

        File.Delete(drafts);
        Assert.Equal("000003-returns.csv.accepted.txt", (await birch.ReceiptAsync(3)).Name);
        Assert.Equal("000004-waits.csv.accepted.txt", (await acme.ReceiptAsync(4)).Name);
        await TestTimeout.UntilAsync(async () => (await platform.TryRunAsync("status")).ExitCode == 0);
        await TestTimeout.UntilAsync(() =>
            File.Exists(reserve) && File.ReadAllLines(keys) is [var line] && line.Contains("Acme")
        );
    }

    [Fact]
    public async Task Files_left_in_the_holding_folder_by_a_crash_are_recorded_once_and_block_nothing()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var acme = await SftpManager.RegisterAsync(platform, "Acme");

        LeaveInHolding("1-moved-but-not-entered", labelled: true);
        await acme.ReceiptAsync(2);
        await TestTimeout.UntilAsync(() => Directory.GetDirectories(platform.PathOf("drop/holding")) is []);
        LeaveInHolding("1-moved-but-not-entered", labelled: true);
        LeaveInHolding("2-half-deleted", labelled: false);
        LeaveInHolding("0-damaged-label", labelled: false);
        await File.WriteAllTextAsync(platform.PathOf("drop/holding/0-damaged-label/label.json"), "{");
        acme.Send("next.csv", SampleReturns.TakeOn("Acme"));

        Assert.Equal("000003-next.csv.unchanged.txt", (await acme.ReceiptAsync(3)).Name);
        await platform.UntilStatusSaysAsync("0-damaged-label/label.json cannot be read");
        Assert.True(File.Exists(platform.PathOf("drop/holding/0-damaged-label/content")));

        void LeaveInHolding(string name, bool labelled)
        {
            var held = Directory.CreateDirectory(platform.PathOf(name)).FullName;
            File.WriteAllBytes(Path.Combine(held, "content"), SampleReturns.TakeOn("Acme"));
            if (labelled)
                File.WriteAllText(Path.Combine(held, "label.json"), """{"manager":"Acme","name":"held.csv"}""");
            Directory.Move(held, Path.Combine(new DropFolder(platform.PathOf("drop")).Holding, name));
        }
    }

    [Fact]
    public void A_failed_write_leaves_no_temporary_file()
    {
        var root = Directory.CreateTempSubdirectory("mpi-drop-");

        Assert.ThrowsAny<IOException>(() =>
            new DropFolder(root.FullName).Write(Path.Combine(root.FullName, "missing/file"), "text")
        );

        Assert.Empty(root.GetFiles("*", SearchOption.AllDirectories));
        root.Delete(recursive: true);
    }
}
