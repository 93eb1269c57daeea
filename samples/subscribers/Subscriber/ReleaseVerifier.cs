using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using Mpi.Contracts;

/// <summary>Checks that a message is a release that the platform signed. See docs/signatures.md.</summary>
internal sealed class ReleaseVerifier
{
    private readonly List<byte[]> ownKeys = [];

    /// <param name="pem">The output of `mpi audit key`, which may hold several keys.</param>
    public ReleaseVerifier(string pem)
    {
        for (var rest = pem; PemEncoding.TryFind(rest, out var block); rest = rest[block.Location.End..])
            ownKeys.Add(Convert.FromBase64String(rest[block.Base64Data]));

        if (ownKeys.Count == 0)
            throw new ArgumentException("There is no key in the file.", nameof(pem));
    }

    /// <returns>Why the message must not be used, or null if it is genuine.</returns>
    public string? FindProblem(ReadOnlySpan<byte> body)
    {
        var message = JsonNode.Parse(body)!.AsObject();
        if (message["signature"].Deserialize<ReleaseSignature>(JsonSerializerOptions.Web) is not { } signature)
            return "it is not signed";

        // After a rotation, the previous key vouches for the new one.
        var trusted = ownKeys.ToList();
        foreach (var endorsement in signature.Endorsements)
        {
            var key = Convert.FromBase64String(endorsement.PublicKey);
            if (IsSigned(key, endorsement.Value, trusted))
                trusted.Add(key);
        }

        var payload = Convert.FromBase64String(signature.Payload);
        if (!IsSigned(payload, signature.Value, trusted))
            return "no trusted key signed it";

        message.Remove("signature");
        return JsonNode.DeepEquals(message, JsonNode.Parse(payload)!["release"])
            ? null
            : "it differs from what was signed";
    }

    private static bool IsSigned(byte[] content, string signature, List<byte[]> keys) =>
        keys.Exists(der =>
        {
            using var key = ECDsa.Create();
            key.ImportSubjectPublicKeyInfo(der, out _);
            return key.VerifyData(
                content,
                Convert.FromBase64String(signature),
                HashAlgorithmName.SHA256,
                DSASignatureFormat.Rfc3279DerSequence
            );
        });
}
