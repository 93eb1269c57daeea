using System.Security.Cryptography;
using System.Text;

namespace Mpi.Ingestion;

/// <summary>Encrypts passwords with AES-GCM under a key that is not in the database, so a backup alone reveals none.</summary>
internal sealed class Vault(string secret)
{
    private const int NonceLength = 12;
    private const int TagLength = 16;

    private readonly byte[] key =
        HKDF.DeriveKey(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(secret), 32, info: [.. "mpi zip passwords"u8]);

    /// <param name="owner">Is authenticated with the password, so that one manager's cannot be copied to another.</param>
    public string Lock(string password, string owner)
    {
        var plain = Encoding.UTF8.GetBytes(password);
        var (nonce, tag, cipher) = (RandomNumberGenerator.GetBytes(NonceLength), new byte[TagLength], new byte[plain.Length]);
        using var aes = new AesGcm(key, TagLength);
        aes.Encrypt(nonce, plain, cipher, tag, Encoding.UTF8.GetBytes(owner));
        return Convert.ToBase64String([.. nonce, .. tag, .. cipher]);
    }

    /// <returns>Null if the secret is not the one it was locked with. The password then counts as missing, and must be set again.</returns>
    public string? Unlock(string locked, string owner)
    {
        var bytes = Convert.FromBase64String(locked).AsSpan();
        var plain = new byte[bytes.Length - NonceLength - TagLength];
        using var aes = new AesGcm(key, TagLength);
        try
        {
            aes.Decrypt(
                bytes[..NonceLength], bytes[^plain.Length..], bytes.Slice(NonceLength, TagLength), plain, Encoding.UTF8.GetBytes(owner));
            return Encoding.UTF8.GetString(plain);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }
}
