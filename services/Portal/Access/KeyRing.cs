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
    private static readonly TimeSpan Together = TimeSpan.FromMinutes(5);

    private readonly Cipher cipher = new(SecretIn(settings), "portal key ring");

    public static string SecretIn(Settings settings) =>
        settings.Required("MPI_SECRET_KEY", "a long random secret, and keep it");

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var session = store.QuerySession();
        return [.. session.Query<KeyRow>().ToListAsync().GetAwaiter().GetResult().Select(Open).OfType<XElement>()];
    }

    public void StoreElement(XElement element, string friendlyName) =>
        StoreUnlessSecondAsync(element).GetAwaiter().GetResult();

    private static DateTimeOffset? CreationOf(XElement key) => (DateTimeOffset?)key.Element("creationDate");

    /// <remarks>
    /// Replicas that start together each make a key, and the first would not learn of the second's for a day. So only the first is
    /// kept, and the second replica finds it when it reads the ring back.
    /// </remarks>
    private async Task StoreUnlessSecondAsync(XElement key)
    {
        await using var session = store.LightweightSession();
        await session.BeginTransactionAsync(CancellationToken.None);
        await session.QueryAsync<int>("select 1 from pg_advisory_xact_lock(hashtext('mpi key ring'))");
        if (GetAllElements().Any(known => (CreationOf(key) - CreationOf(known))?.Duration() < Together))
            return;

        var (nonce, tag, text) = cipher.Encrypt(key.ToString());
        session.Store(new KeyRow(Guid.NewGuid(), nonce, text, tag));
        await session.SaveChangesAsync();
    }

    /// <returns>Null for a key that was kept under another secret. A new one is then made.</returns>
    private XElement? Open(KeyRow row) =>
        cipher.Decrypt(row.Nonce, row.Tag, row.Cipher) is { } xml ? XElement.Parse(xml) : null;
}
