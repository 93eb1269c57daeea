using Mpi.Storage;
using Npgsql;
using ZstdSharp;

namespace Mpi.EndToEndTests;

public sealed class AuditTests(Backbone backbone)
{
    [Fact]
    public async Task One_changed_byte_in_a_file_an_event_or_a_bundle_fails_and_is_named()
    {
        await using var platform = await Platform.PublishedAsync(backbone);
        const string Everything = """
            select (select count(*) from blobs.pieces) + (select count(*) from ingestion.mt_events)
                + (select count(*) from publication.mt_events)
            """;
        var stored = await Sql.ColumnAsync(platform.Owner, Everything);
        await platform.MpiAsync("replay", "--verify");
        Assert.Equal(stored, await Sql.ColumnAsync(platform.Owner, Everything));

        var bundle = platform.PathOf("bundle.zip");
        var hash = (string)(await platform.JsonAsync("audit", "export", bundle))["hash"]!;
        (await Run.MpiAsync("audit", "verify", bundle, "--hash", hash)).Succeeded();
        var bytes = await File.ReadAllBytesAsync(bundle);
        var name = System.Text.Encoding.ASCII.GetBytes($"blobs/{BlobStore.HashOf(Sent.TakeOn("Cedar"))}");
        bytes[bytes.AsSpan().IndexOf(name) + name.Length + 100] ^= 1;
        await File.WriteAllBytesAsync(bundle, bytes);
        (await Run.MpiAsync("audit", "verify", bundle)).WasRefused("submission 6 (returns.csv, from Cedar)");

        var (original, altered) = (Sent.TakeOn("Birch"), Sent.TakeOn("Birch"));
        altered[^2]++;
        await StoreAsync(platform, original, altered);
        (await platform.TryAsync("replay", "--verify")).WasRefused("submission 5 (returns.csv, from Birch)");
        await StoreAsync(platform, original, original);

        await ChangeAsync(
            "risk.mt_events",
            "stream_id = 'manager-Acme' and version = 2",
            "2024Q4",
            "2024Q3",
            "Event 2 (mandates-classified) of the risk stream manager-Acme"
        );
        await ChangeAsync(
            "ingestion.mt_events",
            "stream_id = 'journal' and version = 2",
            "\"A\"",
            "\"C\"",
            "Event 2 (entry-recorded) of the ingestion stream journal"
        );
        await ChangeAsync("portal.mt_doc_entry", "id = 2", "\"A\"", "\"C\"", "Journal entry 2");
        await ChangeAsync("portal.mt_doc_release", "id = 1", "\"bob\"", "\"rob\"", "Release 2024Q4-v1");
        await platform.MpiAsync("replay", "--verify");

        async Task ChangeAsync(string table, string row, string was, string now, string named)
        {
            await Sql.ExecuteAsync(
                platform.Owner,
                $"update {table} set data = replace(data::text, '{was}', '{now}')::jsonb where {row}"
            );
            (await platform.TryAsync("replay", "--verify")).WasRefused(named);
            await Sql.ExecuteAsync(
                platform.Owner,
                $"update {table} set data = replace(data::text, '{now}', '{was}')::jsonb where {row}"
            );
        }
    }

    [Theory]
    [InlineData("update blobs.pieces set total = 0")]
    [InlineData("delete from blobs.pieces")]
    [InlineData("truncate blobs.pieces")]
    [InlineData("update ingestion.mt_events set data = '{}'")]
    [InlineData("delete from ingestion.mt_events")]
    [InlineData("delete from ingestion.mt_streams")]
    [InlineData("update publication.mt_events set data = '{}'")]
    [InlineData("truncate publication.mt_events")]
    [InlineData("drop table risk.mt_events")]
    public async Task The_services_role_cannot_alter_what_is_on_record(string statement)
    {
        var database = await backbone.ResetAsync();

        var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
            Sql.ExecuteAsync(backbone.ServicesOf(database), statement)
        );

        Assert.Equal(PostgresErrorCodes.InsufficientPrivilege, refusal.SqlState);
    }

    [Fact]
    public async Task A_failed_message_shows_in_status_and_one_command_retries_it()
    {
        await using var platform = await Platform.PublishedAsync(backbone);
        var content = Sent.TakeOn("Acme");
        await StoreAsync(platform, content, [1, 2, 3]);

        using var portal = new PortalClient(new Uri(platform.Url), Platform.Ann, Patience.Token);
        await portal.PostAsync<Recorded>(
            "journal",
            new NewDecision(new RecalculationRequested(), "Acme", "It needs the damaged file")
        );
        await Patience.UntilAsync(async () => (await platform.TryAsync("status")).Exit != 0);
        (await platform.TryAsync("status")).WasRefused("The validation service has failed messages (1)");
        Assert.Equal(36, (await platform.ReturnsAsync()).Count);

        await StoreAsync(platform, content, content);
        Assert.Equal(1, (int)(await platform.JsonAsync("retry"))["retried"]!);
        await Patience.UntilAsync(async () => (await portal.StatusAsync()).Cut == 7);
        await platform.MpiAsync("status");
    }

    private static async Task StoreAsync(Platform platform, byte[] original, byte[] content)
    {
        using var compressor = new Compressor();
        var (hex, hash) = (Convert.ToHexString(compressor.Wrap(content)), BlobStore.HashOf(original));
        Assert.Equal(
            1,
            await Sql.ExecuteAsync(platform.Owner, $@"update blobs.pieces set zstd = '\x{hex}' where hash = '{hash}'")
        );
    }
}
