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
    private readonly Cipher cipher = new(SecretIn(settings), "portal key ring");

    public static string SecretIn(Settings settings) => settings.Required("MPI_SECRET_KEY", "a long random secret, and keep it");

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var session = store.QuerySession();
        return [.. session.Query<KeyRow>().ToListAsync().GetAwaiter().GetResult().Select(Open).OfType<XElement>()];
    }

    public void StoreElement(XElement element, string friendlyName)
    {
        var (nonce, tag, text) = cipher.Encrypt(element.ToString());
        using var session = store.LightweightSession();
        session.Store(new KeyRow(Guid.NewGuid(), nonce, text, tag));
        session.SaveChangesAsync().GetAwaiter().GetResult();
    }

    /// <returns>Null for a key that was kept under another secret. A new one is then made.</returns>
    private XElement? Open(KeyRow row) => cipher.Decrypt(row.Nonce, row.Tag, row.Cipher) is { } xml ? XElement.Parse(xml) : null;
}
