using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>Encrypts passwords under a key that is not in the database, so a backup alone reveals none.</summary>
internal sealed class PasswordEncryption(string secret)
{
    private const int TextStart = Cipher.NonceLength + Cipher.TagLength;

    private readonly Cipher cipher = new(secret, "mpi zip passwords");

    /// <param name="owner">Is authenticated with the password, so that one manager's cannot be copied to another.</param>
    public string Lock(string password, string owner)
    {
        var (nonce, tag, text) = cipher.Encrypt(password, owner);
        return Convert.ToBase64String([.. nonce, .. tag, .. text]);
    }

    /// <returns>Null if the secret is not the one it was locked with. The password then counts as missing, and must be set again.</returns>
    public string? Unlock(string locked, string owner)
    {
        var bytes = Convert.FromBase64String(locked);
        return cipher.Decrypt(
            bytes[..Cipher.NonceLength],
            bytes[Cipher.NonceLength..TextStart],
            bytes[TextStart..],
            owner
        );
    }
}
