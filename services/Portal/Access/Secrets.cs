using System.Security.Cryptography;
using System.Text;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// Generates and hashes random secrets. They are too long to guess, so a fast hash is enough for storing them.
/// </summary>
internal static class Secrets
{
    public static string New() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    public static string HashOf(string secret) => BlobStore.HashOf(Encoding.UTF8.GetBytes(secret));
}
