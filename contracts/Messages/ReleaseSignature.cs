namespace Mpi.Contracts;

/// <summary>The platform's signature of a release: ECDSA on the curve P-256, with SHA-256.</summary>
/// <remarks>
/// Only <see cref="Payload"/> is signed. It repeats <see cref="KeyId"/>, <see cref="SignedAt"/> and
/// <see cref="SignedLater"/>, so read those from the payload once it has been checked.
/// </remarks>
public sealed record ReleaseSignature
{
    /// <summary>The SHA-256 of the public key in DER.</summary>
    public required string KeyId { get; init; }

    public required DateTimeOffset SignedAt { get; init; }

    /// <summary>Whether the release was signed after it was published, at an upgrade or when a key was revoked.</summary>
    public required bool SignedLater { get; init; }

    /// <summary>
    /// The signed bytes, as base64. They are a JSON object whose <c>release</c> is the message without its signature.
    /// </summary>
    public required string Payload { get; init; }

    /// <summary>The signature in DER, as base64.</summary>
    public required string Value { get; init; }

    /// <summary>The key rotations that led to the signing key, oldest first.</summary>
    public required IReadOnlyList<KeyEndorsement> Endorsements { get; init; }
}

/// <summary>A key rotation. Whoever trusts the key before <paramref name="PublicKey"/> can trust this one too.</summary>
/// <param name="PublicKey">The new key's SubjectPublicKeyInfo in DER, as base64.</param>
/// <param name="Value">The previous key's signature of those bytes, in DER, as base64.</param>
public sealed record KeyEndorsement(string PublicKey, string Value);
