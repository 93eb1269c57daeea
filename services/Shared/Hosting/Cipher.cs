using System.Security.Cryptography;
using System.Text;

namespace Mpi.Hosting;

/// <summary>AES-GCM under a key that is derived from a secret.</summary>
/// <param name="purpose">Gives each use a key of its own. What is stored depends on it, so it never changes.</param>
internal sealed class Cipher(string secret, string purpose)
{
    public const int NonceLength = 12;
    public const int TagLength = 16;

    private readonly byte[] key = HKDF.DeriveKey(
        HashAlgorithmName.SHA256,
        Encoding.UTF8.GetBytes(secret),
        outputLength: 32,
        info: Encoding.UTF8.GetBytes(purpose)
    );

    /// <param name="owner">Is authenticated with the text, which then opens for no other.</param>
    public (byte[] Nonce, byte[] Tag, byte[] Text) Encrypt(string text, string owner = "")
    {
        var plain = Encoding.UTF8.GetBytes(text);
        var (nonce, tag, encrypted) = (
            RandomNumberGenerator.GetBytes(NonceLength),
            new byte[TagLength],
            new byte[plain.Length]
        );
        using var aes = new AesGcm(key, TagLength);
        aes.Encrypt(nonce, plain, encrypted, tag, Encoding.UTF8.GetBytes(owner));
        return (nonce, tag, encrypted);
    }

    /// <returns>Null if it was encrypted under another secret or for another owner, or has been changed.</returns>
    public string? Decrypt(byte[] nonce, byte[] tag, byte[] text, string owner = "")
    {
        var plain = new byte[text.Length];
        using var aes = new AesGcm(key, TagLength);
        try
        {
            aes.Decrypt(nonce, text, tag, plain, Encoding.UTF8.GetBytes(owner));
            return Encoding.UTF8.GetString(plain);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }
}
