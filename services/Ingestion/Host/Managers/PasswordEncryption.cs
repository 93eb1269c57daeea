using Mpi.Hosting;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Encrypts managers' ZIP passwords with a key that is not in the database, so a database backup alone reveals none of
/// them.
/// </summary>
internal sealed class PasswordEncryption(string secret)
{
    private const int CiphertextStart = Cipher.NonceLength + Cipher.TagLength;

    private readonly Cipher cipher = new(secret, "mpi zip passwords");

    /// <param name="owner">
    /// The manager's code. It is authenticated together with the password, so one manager's encrypted password cannot
    /// be copied to another.
    /// </param>
    public string Encrypt(string password, string owner)
    {
        var (nonce, tag, ciphertext) = cipher.Encrypt(password, owner);
        return Convert.ToBase64String([.. nonce, .. tag, .. ciphertext]);
    }

    /// <returns>
    /// Null if the password was encrypted with a different secret. It then counts as missing, and must be set again.
    /// </returns>
    public string? Decrypt(string encrypted, string owner)
    {
        var bytes = Convert.FromBase64String(encrypted);
        return cipher.Decrypt(
            bytes[..Cipher.NonceLength],
            bytes[Cipher.NonceLength..CiphertextStart],
            bytes[CiphertextStart..],
            owner
        );
    }
}
