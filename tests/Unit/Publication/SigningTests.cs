using System.Text;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Publication.Host;
using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class SigningTests
{
    private const string Secret = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";

    /// <summary>The public key of <see cref="Secret"/>, from Python's cryptography package.</summary>
    private const string PublicKey =
        "MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE2M0S6lxn8vigDBEkiT7c+mdUxNbO3mvhO98ilcgQqX+lqJ0tKjYMDKmk1sfJ7Uso0+GZ1mJ/LmltaJwxClsPSA==";

    private static readonly RotateSigningKey Rotation = new(TestPlatform.Operator, "It is a year old", Revoke: false);

    [Fact]
    public void The_setting_holds_private_scalars_in_hexadecimal()
    {
        var other = PrivateSigningKey.Generate();

        var keys = ReleaseSignerFactory.ReadPrivateKeys(new Settings(_ => $"{Secret}, {other.Export()}"));

        Assert.Equal([PublicKey, other.PublicKey], keys.Select(key => key.PublicKey));
    }

    [Theory]
    [InlineData("a long passphrase")]
    [InlineData($"{Secret}0")]
    [InlineData($"{Secret},")]
    [InlineData("0000000000000000000000000000000000000000000000000000000000000000")]
    [InlineData("FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551")]
    public void A_setting_that_is_not_a_key_is_refused_and_not_repeated(string text)
    {
        var refusal = Assert.Throws<SettingException>(() =>
            ReleaseSignerFactory.ReadPrivateKeys(new Settings(_ => text))
        );

        Assert.Contains("Set MPI_SIGNING_KEY to 64 random hexadecimal digits", refusal.Message);
        Assert.DoesNotContain(text, refusal.Message);
    }

    /// <remarks>The payload is not stored, so any change to these bytes would break every signature that exists.</remarks>
    [Fact]
    public void The_signed_bytes_of_a_release_never_change()
    {
        var blobs = new InMemoryBlobStore();
        var index = new IndexFigures
        {
            Currency = Currency.GBP,
            Category = RiskCategory.LOW,
            Months = [new(new DateOnly(2025, 6, 30), -1e-12, 100, 4, 3, BackHistory: false)],
            Trailing =
            [
                new("1y", 12)
                {
                    CumulativeReturn = 0.05,
                    AnnualisedReturn = 0.05,
                    Volatility = 0.06,
                    MaxDrawdown = 0,
                },
                new("3y", 36) { AbsentBecause = "Why." },
            ],
            Percentiles = [new("1y", 75, 0.123456789012, 12, 10)],
            AssetAllocation = [new("Cash & bonds", 1)],
            CurrencyAllocation = [],
        };
        var change = new RestatedFigure(
            Currency.GBP,
            RiskCategory.LOW,
            "return",
            M("2025-06"),
            0.01,
            -1e-12,
            true,
            [7]
        );
        var release = TestPlatform.Published().Archive.Releases[0] with
        {
            Id = new(Q("2025Q2"), 2),
            Sequence = 3,
            Supersedes = new(Q("2025Q2"), 1),
            Figures = blobs.Store(new Figures([index])),
            Changes = blobs.Store<ImmutableList<RestatedFigure>>([change]),
            RestatementReason = "A £ return was mistyped.",
            Hash = "bb",
            PreviousHash = "aa",
        };

        var payload = new SignedPayload("cc", TestSigning.Now, SignedLater: true, PublicRelease.Of(release, blobs));

        Assert.Equal(
            """
            {"keyId":"cc","signedAt":"2030-02-01T12:00:00+00:00","signedLater":true,"release":{"releaseId":"2025Q2-v2",
            "quarter":"2025Q2","version":2,"sequence":3,"supersedes":"2025Q2-v1","publishedAt":"2030-01-15T09:00:00+00:00",
            "methodologyVersion":1,"hash":"bb","previousHash":"aa","sufficiency":{"managers":3,"missingManagers":0},
            "indices":[{"currency":"GBP","category":"LOW","months":[{"month":"2025-06-30","return":-1E-12,"level":100,
            "mandates":4,"managers":3,"backHistory":false}],"trailing":[{"period":"1y","months":12,"cumulativeReturn":0.05,
            "annualisedReturn":0.05,"volatility":0.06,"maxDrawdown":0},{"period":"3y","months":36,"absentBecause":"Why."}],
            "percentiles":[{"period":"1y","percentile":75,"return":0.123456789012,"mandates":12,"managers":10}],
            "assetAllocation":[{"name":"Cash \u0026 bonds","share":1}],"currencyAllocation":[]}],
            "restated":[{"currency":"GBP","category":"LOW","month":"2025-06-30","old":0.01,"new":-1E-12,"material":true}],
            "restatementReason":"A \u00A3 return was mistyped."}}
            """.ReplaceLineEndings(""),
            Encoding.UTF8.GetString(payload.ToBytes())
        );
    }

    [Fact]
    public void Earlier_releases_are_signed_once_and_marked_and_new_ones_are_not_marked()
    {
        var platform = TestPlatform.Published();
        var signing = new TestSigning(platform).Start();
        Assert.Empty(signing.Signer.SignEarlierReleases().Value!.Keys);

        platform.Given([new Row("P1", M("2024-12"), 0.015)]);
        signing.Approve();

        Assert.Equal(
            [true, false],
            platform.Archive.Releases.Select(release => signing.Record.SignatureOf(release)!.SignedLater)
        );
    }

    [Fact]
    public void An_altered_release_is_not_signed()
    {
        var platform = TestPlatform.Published();
        var altered = platform.Archive.Releases[0] with { ApprovedBy = "rob" };

        var signer = new ReleaseSigner(
            SigningRecord.Empty,
            [altered],
            [PrivateSigningKey.Generate()],
            platform.Blobs,
            TestSigning.Now
        );

        Assert.Contains("2024Q4-v1 fails its hash check", signer.SignEarlierReleases().Refusal);
    }

    [Fact]
    public void Without_the_current_key_nothing_is_approved_until_it_is_revoked()
    {
        var platform = TestPlatform.Published();
        var signing = new TestSigning(platform).Start();
        var release = platform.Archive.Releases[0];

        signing.PrivateKeys.Clear();
        Assert.Contains("No draft can be approved", signing.Signer.SignAtApproval(release).Refusal);

        signing.PrivateKeys.Add(PrivateSigningKey.Generate());
        Assert.Contains("No draft can be approved", signing.Signer.SignAtApproval(release).Refusal);
        Assert.Contains("rotate with --revoke", signing.Signer.Rotate(Rotation).Refusal);

        Assert.Equal(
            2,
            signing.Rotate(revoke: true).Signer.SignAtApproval(release).Value!.Signatures.Single().KeyNumber
        );
    }

    [Fact]
    public void A_new_key_signs_nothing_until_the_rotation_and_an_old_key_never_returns()
    {
        var platform = TestPlatform.Published();
        var signing = new TestSigning(platform).Start();
        Assert.Contains("has no new key", signing.Signer.Rotate(Rotation).Refusal);

        signing.PrivateKeys.Add(PrivateSigningKey.Generate());
        Assert.Equal(
            1,
            signing.Signer.SignAtApproval(platform.Archive.Releases[0]).Value!.Signatures.Single().KeyNumber
        );
        Assert.Contains("Give the reason", signing.Signer.Rotate(Rotation with { Reason = " " }).Refusal);

        signing.PrivateKeys.RemoveAt(1);
        signing.Rotate().PrivateKeys.Reverse();
        Assert.Contains("has no new key", signing.Signer.Rotate(Rotation).Refusal);
    }

    [Fact]
    public void A_revocation_withdraws_every_earlier_key_and_a_rotation_only_retires_one()
    {
        var signing = new TestSigning(TestPlatform.Published()).Start().Rotate().Rotate(revoke: true).Rotate();

        Assert.Equal(
            [KeyStatus.Current, KeyStatus.Retired, KeyStatus.Revoked, KeyStatus.Revoked],
            signing.Record.KeyDetails().Select(key => key.Status)
        );
        Assert.Equal([1, 3], signing.Record.Signatures.Select(signature => signature.KeyNumber));
    }
}
