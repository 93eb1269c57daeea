using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Marten;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Mpi.Hosting;

namespace Mpi.Portal;

internal sealed record KeyRow(Guid Id, byte[] Nonce, byte[] Cipher, byte[] Tag);

/// <summary>ASP.NET Core's data-protection keys, in PostgreSQL so that replicas and restarts share them.</summary>
/// <remarks>They are encrypted under a secret from the environment, so a backup alone opens no cookie and no webhook's secret.</remarks>
internal sealed class KeyRing(IDocumentStore store, Settings settings) : IXmlRepository
{
    private const int NonceLength = 12;
    private const int TagLength = 16;

    private readonly byte[] key = HKDF.DeriveKey(
        HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(SecretIn(settings)), outputLength: 32, info: [.. "portal key ring"u8]);

    public static string SecretIn(Settings settings) => settings.Required("MPI_SECRET_KEY", "a long random secret, and keep it");

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var session = store.QuerySession();
        return [.. session.Query<KeyRow>().ToListAsync().GetAwaiter().GetResult().Select(Open).OfType<XElement>()];
    }

    public void StoreElement(XElement element, string friendlyName)
    {
        var plain = Encoding.UTF8.GetBytes(element.ToString());
        var row = new KeyRow(Guid.NewGuid(), RandomNumberGenerator.GetBytes(NonceLength), new byte[plain.Length], new byte[TagLength]);
        using var aes = new AesGcm(key, TagLength);
        aes.Encrypt(row.Nonce, plain, row.Cipher, row.Tag);
        using var session = store.LightweightSession();
        session.Store(row);
        session.SaveChangesAsync().GetAwaiter().GetResult();
    }

    /// <returns>Null for a key that was kept under another secret. A new one is then made.</returns>
    private XElement? Open(KeyRow row)
    {
        var plain = new byte[row.Cipher.Length];
        using var aes = new AesGcm(key, TagLength);
        try
        {
            aes.Decrypt(row.Nonce, row.Cipher, row.Tag, plain);
            return XElement.Parse(Encoding.UTF8.GetString(plain));
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }
}
