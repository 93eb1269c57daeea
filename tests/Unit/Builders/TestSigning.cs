using Mpi.History;
using Mpi.Publication.Domain;
using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>Signs a <see cref="TestPlatform"/>'s releases as the publication service does, and keeps what it would store.</summary>
internal sealed class TestSigning(TestPlatform platform)
{
    public static readonly DateTimeOffset Now = new(2030, 2, 1, 12, 0, 0, TimeSpan.Zero);

    /// <summary>The keys in the service's settings.</summary>
    public List<PrivateSigningKey> PrivateKeys { get; } = [PrivateSigningKey.Generate()];

    public SigningRecord Record { get; private set; } = SigningRecord.Empty;

    public Archive Archive => platform.Archive with { Signing = Record };

    public ReleaseSigner Signer => new(Record, platform.Archive.Releases, PrivateKeys, platform.Blobs, Now);

    public TestSigning Start() => Store(Signer.SignEarlierReleases());

    public TestSigning Approve() => Store(Signer.SignAtApproval(platform.Approve()));

    public TestSigning Rotate(bool revoke = false)
    {
        PrivateKeys.Add(PrivateSigningKey.Generate());
        return Store(Signer.Rotate(new RotateSigningKey(TestPlatform.Operator, "For a test", revoke)));
    }

    public byte[] Export() => Archive.Export(platform.Blobs);

    private TestSigning Store(Result<SigningRecord> decision)
    {
        Assert.True(decision.Value is not null, decision.Refusal);
        Record = SigningRecords.Merge([Record, decision.Value]);
        return this;
    }
}
