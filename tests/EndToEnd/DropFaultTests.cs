using Mpi.Ingestion.Host;

namespace Mpi.EndToEndTests;

public sealed class DropFaultTests(Backbone backbone)
{
    /// <remarks>
    /// Only root can mount a full or read-only disk, and no permission stops root. So a file is put where the folder of drafts
    /// belongs, which fails every write to the drop with the same exception.
    /// </remarks>
    [Fact]
    public async Task A_drop_that_cannot_be_written_shows_in_status_loses_nothing_and_recovers_by_itself()
    {
        await using var platform = await Platform.StartAsync(backbone);
        using var acme = await Sender.RegisterAsync(platform, "Acme");
        using var birch = await Sender.RegisterAsync(platform, "Birch");
        var (drafts, reserve, keys) = (
            platform.PathOf("drop/drafts"),
            platform.PathOf("drop/reserve"),
            platform.PathOf("drop/authorized_keys")
        );
        await Patience.UntilAsync(() => File.Exists(reserve));
        Directory.Delete(drafts);
        await File.WriteAllTextAsync(drafts, "");

        acme.Send("waits.csv", Sent.TakeOn("Acme"));
        (await platform.SubmitAsync("Birch", Sent.TakeOn("Birch"))).Succeeded();
        await Patience.UntilAsync(async () =>
            (await platform.TryAsync("status")).Said is var said
            && said.Contains("The drop of Acme is failing")
            && said.Contains("A receipt for Birch is failing")
        );
        Assert.True(acme.Sftp.Exists("waits.csv"));
        Assert.False(File.Exists(reserve));
        Assert.NotEqual(0, (await platform.TryAsync("manager", "contact", "Birch", "--no-keys")).Exit);

        File.Delete(drafts);
        Assert.Equal("000003-returns.csv.accepted.txt", (await birch.ReceiptAsync(3)).Name);
        Assert.Equal("000004-waits.csv.accepted.txt", (await acme.ReceiptAsync(4)).Name);
        await Patience.UntilAsync(async () => (await platform.TryAsync("status")).Exit == 0);
        await Patience.UntilAsync(() =>
            File.Exists(reserve) && File.ReadAllLines(keys) is [var line] && line.Contains("Acme")
        );
    }

    [Fact]
    public async Task What_a_crash_leaves_in_holding_is_entered_once_and_holds_up_nothing()
    {
        await using var platform = await Platform.StartAsync(backbone);
        using var acme = await Sender.RegisterAsync(platform, "Acme");

        Leave("1-moved-but-not-entered", labelled: true);
        await acme.ReceiptAsync(2);
        await Patience.UntilAsync(() => Directory.GetDirectories(platform.PathOf("drop/holding")) is []);
        Leave("1-moved-but-not-entered", labelled: true);
        Leave("2-half-deleted", labelled: false);
        acme.Send("next.csv", Sent.TakeOn("Acme"));

        Assert.Equal("000003-next.csv.unchanged.txt", (await acme.ReceiptAsync(3)).Name);

        void Leave(string name, bool labelled)
        {
            var held = Directory.CreateDirectory(platform.PathOf(name)).FullName;
            File.WriteAllBytes(Path.Combine(held, "content"), Sent.TakeOn("Acme"));
            if (labelled)
                File.WriteAllText(Path.Combine(held, "label.json"), """{"manager":"Acme","name":"held.csv"}""");
            Directory.Move(held, Path.Combine(new DropFolder(platform.PathOf("drop")).Holding, name));
        }
    }

    [Fact]
    public void A_write_that_fails_leaves_no_draft()
    {
        var root = Directory.CreateTempSubdirectory("mpi-drop-");

        Assert.ThrowsAny<IOException>(() =>
            new DropFolder(root.FullName).Write(Path.Combine(root.FullName, "missing/file"), "text")
        );

        Assert.Empty(root.GetFiles("*", SearchOption.AllDirectories));
        root.Delete(recursive: true);
    }
}
