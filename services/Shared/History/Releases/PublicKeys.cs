using System.Security.Cryptography;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>Works with ECDSA P-256 public keys, each given as the base64 of its SubjectPublicKeyInfo.</summary>
internal static class PublicKeys
{
    private const string PemLabel = "PUBLIC KEY";

    public static string IdOf(string publicKey) => BlobStore.HashOf(Convert.FromBase64String(publicKey));

    public static string ToPem(string publicKey) =>
        PemEncoding.WriteString(PemLabel, Convert.FromBase64String(publicKey)) + "\n";

    /// <summary>Reads every key in a PEM file. Text between the keys is ignored, as RFC 7468 requires.</summary>
    /// <param name="fileName">The file's name, for the error message.</param>
    public static Result<ImmutableList<string>> ReadPem(string text, string fileName)
    {
        const string Remedy = "Give the public key that the platform publishes.";
        var keys = ImmutableList.CreateBuilder<string>();
        for (var rest = text; PemEncoding.TryFind(rest, out var block); rest = rest[block.Location.End..])
        {
            using var key = rest[block.Label] == PemLabel ? TryImport(rest[block.Base64Data]) : null;
            if (key is null)
                return new Refusal($"Key {keys.Count + 1} in {fileName} is not an ECDSA P-256 public key. {Remedy}");

            keys.Add(Convert.ToBase64String(key.ExportSubjectPublicKeyInfo()));
        }

        if (keys.Count == 0)
            return new Refusal($"{fileName} holds no key in PEM format. {Remedy}");

        return keys.ToImmutable();
    }

    public static bool IsValid(string publicKey)
    {
        using var key = TryImport(publicKey);
        return key is not null;
    }

    /// <param name="signature">The signature in DER, as base64.</param>
    public static bool HasSigned(string publicKey, byte[] content, string signature)
    {
        using var key = TryImport(publicKey);
        var der = new byte[signature.Length];
        return key is not null
            && Convert.TryFromBase64String(signature, der, out var length)
            && key.VerifyData(
                content,
                der.AsSpan(0, length),
                HashAlgorithmName.SHA256,
                DSASignatureFormat.Rfc3279DerSequence
            );
    }

    private static ECDsa? TryImport(string publicKey)
    {
        var key = ECDsa.Create();
        try
        {
            key.ImportSubjectPublicKeyInfo(Convert.FromBase64String(publicKey), out _);
            var curve = key.ExportParameters(includePrivateParameters: false).Curve;
            if (curve.IsNamed && curve.Oid.Value == ECCurve.NamedCurves.nistP256.Oid.Value)
                return key;
        }
        catch (Exception e) when (e is FormatException or CryptographicException or PlatformNotSupportedException)
        {
            // A key that cannot be read is reported like a key of another kind.
        }

        key.Dispose();
        return null;
    }
}
