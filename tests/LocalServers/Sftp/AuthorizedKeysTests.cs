using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Host;

namespace Mpi.LocalServers.Tests.Sftp;

public sealed class AuthorizedKeysTests
{
    private const string Data = "AAAAC3NzaC1lZDI1NTE5AAAAIHEGXRrECWblCW/yw9yY3g+sxKTNRpAwSHAOH+6MpX8e";
    private const string Key = $"ssh-ed25519 {Data}";

    [Theory]
    [InlineData("ed25519", "256")]
    [InlineData("ecdsa", "256")]
    [InlineData("ecdsa", "384")]
    [InlineData("ecdsa", "521")]
    [InlineData("rsa", "2048")]
    public async Task Keys_from_ssh_keygen_are_accepted(string type, string bits) =>
        Assert.Null(AuthorizedKeys.Check(await GenerateAsync(type, bits)));

    [Fact]
    public async Task A_short_RSA_key_is_refused() =>
        Assert.Contains(
            "at least 2048 bits, and this one has 1024",
            AuthorizedKeys.Check(await GenerateAsync("rsa", "1024"))
        );

    [Theory]
    [InlineData(" ", "empty")]
    [InlineData("hello", "not an Ed25519, ECDSA or RSA public key")]
    [InlineData("ssh-ed25519", "damaged")]
    [InlineData("ssh-ed25519 AAAAC3NzaC1lZDI1NTE5", "damaged")]
    [InlineData($"ssh-rsa {Data}", "damaged")]
    [InlineData($"ssh-dss {Data}", "too weak")]
    [InlineData($"{Key}\n{Key}", "more than one line")]
    [InlineData($"command=\"sh\" {Key}", "not even options")]
    [InlineData("-----BEGIN OPENSSH PRIVATE KEY-----", "private key")]
    [InlineData("---- BEGIN SSH2 PUBLIC KEY ----", "ssh-keygen -i")]
    public void Anything_else_is_refused_with_the_reason_and_never_written(string text, string reason)
    {
        Assert.Contains(reason, AuthorizedKeys.Check(text));
        Assert.Throws<ArgumentException>(() => AuthorizedKeys.Line(text, "/drop"));
    }

    [Fact]
    public void Comments_and_spacing_do_not_make_a_different_key() =>
        Assert.Equal(Key, AuthorizedKeys.Normalise($"  ssh-ed25519\t{Data}  zoe@laptop \"work\"\r\n"));

    [Fact]
    public void A_line_restricts_the_key_to_one_command() =>
        Assert.Matches(
            "^restrict,command=\"[^\"]*mpi.dll' sftp-session '/drop/A'\" ",
            AuthorizedKeys.Line(Key, "/drop/A")
        );

    [Fact]
    public void A_folder_cannot_start_a_second_line() =>
        Assert.Throws<ArgumentException>(() => AuthorizedKeys.Line(Key, "/drop/A\nB"));

    private static async Task<string> GenerateAsync(string type, string bits)
    {
        using var temp = new TempFolder();
        var file = temp.PlainPathOf("key");
        await Programs
            .Command("ssh-keygen", "-q", "-t", type, "-b", bits, "-N", "", "-f", file)
            .RunAsync("generate a key", TestTimeout.Token);
        return await File.ReadAllTextAsync($"{file}.pub");
    }
}
