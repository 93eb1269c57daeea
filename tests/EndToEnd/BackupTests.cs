using System.IO.Compression;
using Mpi.Ingestion.Domain;

namespace Mpi.EndToEndTests;

/// <summary>Tests backup and restore on whole local installations.</summary>
[Collection(DemoTests.OwnServers)]
public sealed class BackupTests
{
    [Fact]
    public async Task A_backup_restores_into_an_empty_installation_verifies_and_accepts_new_files()
    {
        var folder = Directory.CreateTempSubdirectory("mpi-backup-test-");
        var (files, first, second, backup) = (
            folder.CreateSubdirectory("files").FullName,
            PathOf("first"),
            PathOf("second"),
            PathOf("backup.zip")
        );
        foreach (var manager in SampleReturns.Managers)
            await File.WriteAllBytesAsync(Path.Combine(files, $"{manager}.csv"), SampleReturns.TakeOn(manager));
        var (encrypted, passphrase) = (PathOf("backup.zip.gpg"), PathOf("passphrase"));
        await File.WriteAllTextAsync(passphrase, "four words nobody guesses\n");
        try
        {
            await MpiAsync(first, "demo", "--from", files, "--keep");
            await MpiAsync(first, "manager", "contact", "Acme", "--zip-password", "a password of Acme");
            await MpiAsync(first, "audit", "rotate-key", "--reason", "It is due");
            var signingKey = await File.ReadAllTextAsync($"{first}/platform/signing_key");
            Assert.Matches("^[0-9a-f]{64}$", signingKey);
            var (indices, hostKey) = (
                await MpiAsync(first, "export", "indices", "--format", "csv"),
                await File.ReadAllTextAsync($"{first}/sshd/host_key")
            );

            // An upload that is not finished when the backup is made.
            var correction = ZipFiles.Of(
                SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 3), 0.027m)),
                "a password of Acme"
            );
            await File.WriteAllBytesAsync($"{first}/drop/managers/Acme/fix.zip.part", correction);
            await MpiAsync(first, "backup", encrypted, "--passphrase-file", passphrase);
            var ecdsaHostKey = await File.ReadAllTextAsync($"{first}/sshd/host_key_ecdsa");

            // Version 1.0.0 had no ECDSA host key.
            File.Delete($"{first}/sshd/host_key_ecdsa");
            File.Delete($"{first}/sshd/host_key_ecdsa.pub");
            await MpiAsync(first, "backup", backup);
            await MpiAsync(first, "down");

            (await CliResult.MpiAsync("restore", backup, "--data", first)).AssertRefused("is not empty");
            (await CliResult.MpiAsync("restore", Path.Combine(files, "Acme.csv"), "--data", second)).AssertRefused(
                "cannot be restored"
            );
            await AssertUnencryptedBackupRestoresAsync(backup, new Installation(PathOf("third")));
            Assert.Contains("Verified", await MpiAsync(second, "restore", encrypted, "--passphrase-file", passphrase));
            Assert.Equal(indices, await MpiAsync(second, "export", "indices", "--format", "csv"));
            Assert.Equal(hostKey, await File.ReadAllTextAsync($"{second}/sshd/host_key"));
            Assert.Equal(ecdsaHostKey, await File.ReadAllTextAsync($"{second}/sshd/host_key_ecdsa"));
            Assert.Equal(signingKey, await File.ReadAllTextAsync($"{second}/platform/signing_key"));
            Assert.All([first, second], data =>
                Assert.Equal(PrivateFile.OwnerOnly, File.GetUnixFileMode($"{data}/platform/signing_key"))
            );

            await File.WriteAllBytesAsync(
                $"{second}/drop/managers/Acme/fix.zip.sha256",
                ChecksumFile.For("fix.zip", correction)
            );
            File.Move($"{second}/drop/managers/Acme/fix.zip.part", $"{second}/drop/managers/Acme/fix.zip");
            await TestTimeout.UntilAsync(async () =>
                (await MpiAsync(second, "drafts")).Contains("2024Q4-v2", StringComparison.Ordinal)
            );
        }
        finally
        {
            await Task.WhenAll(
                CliResult.MpiAsync("down", "--data", first),
                CliResult.MpiAsync("down", "--data", second)
            );
            folder.Delete(recursive: true);
        }

        string PathOf(string name) => Path.Combine(folder.FullName, name);

        static async Task<string> MpiAsync(string data, params string[] arguments) =>
            (await CliResult.MpiAsync([.. arguments, "--data", data])).AssertSucceeded().Output;
    }

    /// <summary>Starts only the database, because the rest of a restore is the same for both kinds of backup.</summary>
    private static async Task AssertUnencryptedBackupRestoresAsync(string backup, Installation installation)
    {
        await using (var zip = await ZipFile.OpenReadAsync(backup))
            Assert.NotNull(zip.GetEntry("database.dump"));

        try
        {
            await Backup.RestoreAsync(backup, encryption: null, installation, TestTimeout.Token);
            Assert.NotEmpty(
                await Sql.ColumnAsync(installation.Postgres.OwnerConnectionString, "select 1 from ingestion.mt_events")
            );
        }
        finally
        {
            await installation.StopAsync();
        }
    }
}
