using Mpi.Hosting;
using Mpi.Storage;
using Npgsql;
using ZstdSharp;

namespace Mpi.EndToEndTests;

/// <summary>
/// Checks that tampering with stored data is prevented or detected, and that failed messages can be retried.
/// </summary>
public sealed class AuditTests(SharedServers servers)
{
    [Fact]
    public async Task One_changed_byte_in_a_file_an_event_or_a_bundle_fails_and_is_named()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        const string CountAllRows = """
            select (select count(*) from blobs.pieces) + (select count(*) from ingestion.mt_events)
                + (select count(*) from publication.mt_events)
            """;
        var stored = await Sql.ColumnAsync(platform.OwnerConnectionString, CountAllRows);
        await platform.MpiAsync("replay", "--verify");
        Assert.Equal(stored, await Sql.ColumnAsync(platform.OwnerConnectionString, CountAllRows));

        var bundle = platform.PathOf("bundle.zip");
        var key = await platform.SaveKeyAsync("key.pem");
        var hash = (string)(await platform.JsonAsync("audit", "export", bundle))["hash"]!;
        (await CliResult.MpiAsync("audit", "verify", bundle, "--hash", hash, "--key", key)).AssertSucceeded();
        var bytes = await File.ReadAllBytesAsync(bundle);
        var name = System.Text.Encoding.ASCII.GetBytes($"blobs/{BlobStore.HashOf(SampleReturns.TakeOn("Cedar"))}");
        bytes[bytes.AsSpan().IndexOf(name) + name.Length + 100] ^= 1;
        await File.WriteAllBytesAsync(bundle, bytes);
        (await CliResult.MpiAsync("audit", "verify", bundle)).AssertRefused("submission 6 (returns.csv, from Cedar)");

        var (original, altered) = (SampleReturns.TakeOn("Birch"), SampleReturns.TakeOn("Birch"));
        altered[^2]++;
        await OverwriteBlobAsync(platform, original, altered);
        (await platform.TryRunAsync("replay", "--verify")).AssertRefused("submission 5 (returns.csv, from Birch)");
        await OverwriteBlobAsync(platform, original, original);

        await AssertTamperingIsDetectedAsync(
            "risk.mt_events",
            "stream_id = 'manager-Acme' and version = 2",
            "2024Q4",
            "2024Q3",
            "Event 2 (mandates-classified) of the risk stream manager-Acme"
        );
        await AssertTamperingIsDetectedAsync(
            "ingestion.mt_events",
            "stream_id = 'journal' and version = 2",
            "\"A\"",
            "\"C\"",
            "Event 2 (entry-recorded) of the ingestion stream journal"
        );
        await AssertTamperingIsDetectedAsync("portal.mt_doc_entry", "id = 2", "\"A\"", "\"C\"", "Journal entry 2");
        await AssertTamperingIsDetectedAsync(
            "portal.mt_doc_release",
            "id = 1",
            "\"bob\"",
            "\"rob\"",
            "Release 2024Q4-v1"
        );
        await AssertTamperingIsDetectedAsync(
            "portal.mt_doc_signing",
            "true",
            "false",
            "true",
            "2024Q4-v1 does not match its signature"
        );
        await platform.MpiAsync("replay", "--verify");

        async Task AssertTamperingIsDetectedAsync(
            string table,
            string row,
            string oldText,
            string newText,
            string expectedText
        )
        {
            await Sql.ExecuteAsync(
                platform.OwnerConnectionString,
                $"update {table} set data = replace(data::text, '{oldText}', '{newText}')::jsonb where {row}"
            );
            (await platform.TryRunAsync("replay", "--verify")).AssertRefused(expectedText);
            await Sql.ExecuteAsync(
                platform.OwnerConnectionString,
                $"update {table} set data = replace(data::text, '{newText}', '{oldText}')::jsonb where {row}"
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
    public async Task The_services_database_role_cannot_alter_stored_events_or_blobs(string statement)
    {
        var database = await servers.ResetAsync();

        var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
            Sql.ExecuteAsync(
                servers.DatabaseSettingsFor(database)[Settings.PostgresSettingOf(Role.Ingestion)]!,
                statement
            )
        );

        Assert.Equal(PostgresErrorCodes.InsufficientPrivilege, refusal.SqlState);
    }

    [Fact]
    public async Task A_failed_message_shows_in_status_and_one_command_retries_it()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        var content = SampleReturns.TakeOn("Acme");
        await OverwriteBlobAsync(platform, content, [1, 2, 3]);

        using var portal = new PortalClient(new Uri(platform.Url), TestPlatform.AnnToken, TestTimeout.Token);
        await portal.PostAsync<Recorded>(
            "journal",
            new NewDecision(new RecalculationRequested(), "Acme", "It needs the damaged file")
        );
        await TestTimeout.UntilAsync(async () => (await platform.TryRunAsync("status")).ExitCode != 0);
        (await platform.TryRunAsync("status")).AssertRefused("The validation service has failed messages (1)");
        Assert.Equal(36, (await platform.ReturnsAsync()).Count);

        await OverwriteBlobAsync(platform, content, content);
        Assert.Equal(1, (int)(await platform.JsonAsync("retry"))["retried"]!);
        await TestTimeout.UntilAsync(async () => (await portal.StatusAsync()).Cut == 7);
        await platform.MpiAsync("status");
    }

    private static async Task OverwriteBlobAsync(TestPlatform platform, byte[] original, byte[] content)
    {
        using var compressor = new Compressor();
        var (hex, hash) = (Convert.ToHexString(compressor.Wrap(content)), BlobStore.HashOf(original));
        Assert.Equal(
            1,
            await Sql.ExecuteAsync(
                platform.OwnerConnectionString,
                $@"update blobs.pieces set zstd = '\x{hex}' where hash = '{hash}'"
            )
        );
    }
}
