namespace Mpi.Contracts;

internal enum KeyStatus
{
    /// <summary>It signs new releases.</summary>
    Current,

    /// <summary>It signs no more, and its signatures are still good.</summary>
    Retired,

    /// <summary>It must not be trusted. Its releases have been signed again with a later key.</summary>
    Revoked,
}

/// <summary>What anyone may know about a signing key.</summary>
/// <param name="Id">The SHA-256 of the key in DER.</param>
/// <param name="Endorsement">The previous key's signature of this key in DER, as base64.</param>
internal sealed record SigningKeyDetails(
    string Id,
    KeyStatus Status,
    DateTimeOffset PublishedAt,
    string Pem,
    string? Endorsement = null
);

/// <inheritdoc cref="RotateSigningKey"/>
internal sealed record NewKeyRotation(string Reason, bool Revoke = false);
