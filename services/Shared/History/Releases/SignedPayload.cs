using Mpi.Storage;

namespace Mpi.History;

/// <summary>What a release's signature covers: the whole public message, and how and when it was signed.</summary>
/// <remarks>
/// These bytes are not stored. They are written again for each reader, so the JSON of a release that has been signed
/// must never change: a new property here or in <see cref="IndexPublished"/> must be null for earlier releases.
/// </remarks>
internal sealed record SignedPayload(string KeyId, DateTimeOffset SignedAt, bool SignedLater, IndexPublished Release)
{
    public static SignedPayload Of(IndexPublished release, StoredSignature signature, SigningKey key) =>
        new(PublicKeys.IdOf(key.PublicKey), signature.SignedAt, signature.SignedLater, release);

    public byte[] ToBytes() => Json.Write(this);
}
