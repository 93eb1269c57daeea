namespace Mpi.Contracts;

/// <summary>The public half of a key that signs releases. The private half is only ever in publication's settings.</summary>
internal sealed record SigningKey
{
    /// <summary>Its place among the platform's keys, from 1. The key with the highest number signs new releases.</summary>
    public required int Number { get; init; }

    /// <summary>The SubjectPublicKeyInfo in DER, as base64.</summary>
    public required string PublicKey { get; init; }

    public required DateTimeOffset PublishedAt { get; init; }

    /// <summary>
    /// The previous key's signature of <see cref="PublicKey"/>, as base64. A key that has none revokes all earlier keys.
    /// </summary>
    public string? Endorsement { get; init; }

    /// <summary>Who rotated to this key. Null for the first key, as is <see cref="Reason"/>.</summary>
    public string? By { get; init; }

    public string? Reason { get; init; }
}

/// <summary>A release's signature as it is stored. The signed bytes are rebuilt from the release when they are needed.</summary>
internal sealed record StoredSignature
{
    public required string ReleaseHash { get; init; }
    public required int KeyNumber { get; init; }
    public required DateTimeOffset SignedAt { get; init; }

    /// <inheritdoc cref="ReleaseSignature.SignedLater"/>
    public required bool SignedLater { get; init; }

    /// <inheritdoc cref="ReleaseSignature.Value"/>
    public required string Value { get; init; }
}

/// <summary>The platform's public keys, oldest first, and some or all of the signatures that they have made.</summary>
/// <remarks>Each event carries all the keys, so its signatures can be used whichever events have arrived before it.</remarks>
internal sealed record SigningRecord
{
    public static readonly SigningRecord Empty = new() { Keys = [], Signatures = [] };

    public required ImmutableList<SigningKey> Keys { get; init; }
    public required ImmutableList<StoredSignature> Signatures { get; init; }
}

/// <summary>Published by the publication service when it adds a key, or signs releases that are already published.</summary>
internal sealed record SigningChanged(SigningRecord Signing);

/// <summary>Asks the portal for its copy of all keys and signatures.</summary>
internal sealed record ReadSigningRecord : IRequest<SigningRecord>;

/// <summary>Asks the publication service to start signing with the new key in its settings.</summary>
/// <param name="Revoke">Whether the earlier keys are withdrawn, because one of them has leaked or been lost.</param>
internal sealed record RotateSigningKey(string By, string Reason, bool Revoke) : IRequest<SigningKey>;
