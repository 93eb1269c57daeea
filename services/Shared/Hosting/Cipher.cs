using System.Security.Cryptography;
using System.Text;

namespace Mpi.Hosting;

/// <summary>Encrypts text with AES-256-GCM, using a key derived from a secret with HKDF-SHA256.</summary>
/// <param name="purpose">
/// Gives each use of the secret a different key. Changing it makes stored data unreadable.
/// </param>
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

    /// <param name="owner">The associated data. Decryption succeeds only when given the same owner.</param>
    public (byte[] Nonce, byte[] Tag, byte[] Text) Encrypt(string text, string owner = "")
    {
        var plain = Encoding.UTF8.GetBytes(text);
        var nonce = RandomNumberGenerator.GetBytes(NonceLength);
        var tag = new byte[TagLength];
        var encrypted = new byte[plain.Length];
        using var aes = new AesGcm(key, TagLength);
        aes.Encrypt(nonce, plain, encrypted, tag, Encoding.UTF8.GetBytes(owner));
        return (nonce, tag, encrypted);
    }

    /// <returns>Null if the text was encrypted with another secret or for another owner, or has been altered.</returns>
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
