using System.Security.Cryptography;
using Mpi.History;
using Mpi.Publication.Domain;

namespace Mpi.UnitTests;

/// <summary>Tests <c>mpi audit verify --key</c>. Each altered bundle is exported again, so its checksums are all in order.</summary>
public sealed class SignedBundleTests : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly TestPlatform platform = new TestPlatform().SendFromAll(TrackRecord());
    private readonly TestSigning signing;

    public SignedBundleTests() => signing = new TestSigning(platform).Start().Approve();

    private PrivateSigningKey FirstKey => signing.PrivateKeys[0];

    [Fact]
    public async Task Without_a_key_or_a_hash_it_says_that_it_checked_consistency_only()
    {
        var path = Write(signing.Export());

        var run = await CommandRun.Mpi("audit", "verify", path);
        var withHash = await CommandRun.Mpi("audit", "verify", path, "--hash", platform.Archive.Releases[0].Hash);

        Assert.Equal(0, run.Status);
        Assert.Contains("consistency only", run.Output);
        Assert.DoesNotContain("Verified", run.Output);
        Assert.Contains("Verified against the hash", withHash.Output);
    }

    [Fact]
    public async Task A_bundle_verifies_with_its_own_key_and_no_other()
    {
        await AssertVerifiesAsync(signing.Export(), FirstKey);
        await AssertRefusedAsync("neither a key that you gave", signing.Export(), PrivateSigningKey.Generate());
    }

    [Fact]
    public async Task Another_installations_bundle_is_refused_even_if_it_claims_to_follow_the_trusted_key()
    {
        var other = new TestPlatform().SendFromAll(TrackRecord().In("2024-12", 0.015));
        var foreign = new TestSigning(other).Start().Rotate().Approve();
        await AssertRefusedAsync("neither a key that you gave", foreign.Export(), FirstKey);

        var claimed = foreign.Record with { Keys = foreign.Record.Keys.SetItem(0, signing.Record.Keys[0]) };
        await AssertRefusedAsync("signing keys has been altered", Export(other, claimed), FirstKey);
    }

    [Fact]
    public async Task Other_figures_are_refused_with_the_genuine_signature()
    {
        var other = new TestPlatform().SendFromAll(TrackRecord().In("2024-12", 0.015));
        var moved = signing.Record.Signatures[0] with { ReleaseHash = other.Approve().Hash };

        var bundle = Export(other, signing.Record with { Signatures = [moved] });

        await AssertRefusedAsync("2024Q4-v1 does not match its signature", bundle, FirstKey);
    }

    [Fact]
    public async Task The_signature_covers_when_it_was_made()
    {
        var genuine = signing.Record.Signatures[0];
        StoredSignature[] altered =
        [
            genuine with
            {
                SignedLater = true,
            },
            genuine with
            {
                SignedAt = genuine.SignedAt.AddDays(-1),
            },
            genuine with
            {
                Value = "not base64",
            },
        ];

        foreach (var signature in altered)
            await AssertRefusedAsync(
                "does not match its signature",
                Export(platform, signing.Record with { Signatures = [signature] }),
                FirstKey
            );
    }

    [Fact]
    public async Task A_bundle_without_its_signatures_is_refused()
    {
        await AssertRefusedAsync("are not signed", Export(platform, SigningRecord.Empty), FirstKey);
        await AssertRefusedAsync(
            "signature of 2024Q4-v1 is missing",
            Export(platform, signing.Record with { Signatures = [] }),
            FirstKey
        );
    }

    [Fact]
    public async Task Entries_that_no_release_covers_are_refused()
    {
        platform.Given([new Row("P1", M("2024-12"), 0.015)]);

        await AssertRefusedAsync("entries after those of the bundle's last release", signing.Export(), FirstKey);
    }

    [Fact]
    public async Task After_rotations_the_first_key_and_the_published_keys_verify_old_and_new_bundles()
    {
        var before = signing.Export();
        platform.Given([new Row("P1", M("2024-12"), 0.015)]);
        var after = signing.Rotate().Rotate().Approve().Export();

        foreach (var bundle in new[] { before, after })
        {
            await AssertVerifiesAsync(bundle, FirstKey);
            await AssertVerifiesAsync(bundle, [.. Enumerable.Reverse(signing.PrivateKeys)]);
        }

        // Trust passes only from an older key to a newer one.
        await AssertRefusedAsync("neither a key that you gave", after, signing.PrivateKeys[2]);
    }

    [Fact]
    public async Task After_a_revocation_only_the_new_key_and_a_new_bundle_go_together()
    {
        var before = signing.Export();
        var after = signing.Rotate(revoke: true).Export();

        var run = await AssertVerifiesAsync(after, signing.PrivateKeys[1]);
        Assert.True((bool)run.Json["releases"]![0]!["signed_later"]!);
        await AssertRefusedAsync("your key has been revoked", after, FirstKey);
        await AssertRefusedAsync("neither a key that you gave", before, signing.PrivateKeys[1]);
    }

    [Fact]
    public async Task A_file_that_holds_no_public_key_of_the_right_kind_is_refused()
    {
        using var otherCurve = ECDsa.Create(ECCurve.NamedCurves.nistP384);
        using var rightCurve = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var bundle = Write(signing.Export());

        foreach (
            var text in new[]
            {
                "",
                "hello",
                otherCurve.ExportSubjectPublicKeyInfoPem(),
                rightCurve.ExportPkcs8PrivateKeyPem(),
            }
        )
        {
            var run = await CommandRun.Mpi("audit", "verify", bundle, "--key", folder.Write("key.pem", text));

            Assert.Equal(1, run.Status);
            Assert.Contains("Give the public key that the platform publishes", run.Error);
        }
    }

    public void Dispose() => folder.Dispose();

    private static byte[] Export(TestPlatform source, SigningRecord record) =>
        (source.Archive with { Signing = record }).Export(source.Blobs);

    private async Task<CommandRun> AssertVerifiesAsync(byte[] bundle, params PrivateSigningKey[] trusted)
    {
        var run = await VerifyAsync(bundle, trusted);
        Assert.True(run.Status == 0, run.Error);
        Assert.Equal(["consistency", "key"], run.Json["checked"]!.AsArray().Select(name => (string?)name));
        return run;
    }

    private async Task AssertRefusedAsync(string fault, byte[] bundle, params PrivateSigningKey[] trusted)
    {
        var run = await VerifyAsync(bundle, trusted);
        Assert.Equal(1, run.Status);
        Assert.Contains(fault, run.Error);
    }

    private Task<CommandRun> VerifyAsync(byte[] bundle, PrivateSigningKey[] trusted)
    {
        var pem = folder.Write("key.pem", string.Concat(trusted.Select(key => PublicKeys.ToPem(key.PublicKey))));
        return CommandRun.Mpi("audit", "verify", Write(bundle), "--key", pem, "--format", "json");
    }

    private string Write(byte[] bundle)
    {
        File.WriteAllBytes(folder.PathOf("bundle.zip"), bundle);
        return folder.PathOf("bundle.zip");
    }
}
