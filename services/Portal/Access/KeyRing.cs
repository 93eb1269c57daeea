using System.Xml.Linq;
using Marten;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>One data-protection key, encrypted.</summary>
internal sealed record KeyRow(Guid Id, byte[] Nonce, byte[] Cipher, byte[] Tag);

/// <summary>
/// Stores ASP.NET Core's data-protection keys in PostgreSQL, so that they are shared by replicas and survive restarts.
/// </summary>
/// <remarks>
/// The keys are encrypted with a secret from the environment, so a database backup alone is not enough to decrypt a
/// cookie or a webhook secret.
/// </remarks>
internal sealed class KeyRing(IDocumentStore store, Settings settings) : IXmlRepository
{
    /// <summary>
    /// Keys created closer together than this are taken to come from replicas starting at the same time.
    /// </summary>
    private static readonly TimeSpan DuplicateWindow = TimeSpan.FromMinutes(5);

    private readonly Cipher cipher = new(ReadSecret(settings), "portal key ring");

    public static string ReadSecret(Settings settings) =>
        settings.Required("MPI_SECRET_KEY", "a long random secret, and keep it");

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var session = store.QuerySession();
        var rows = session.Query<KeyRow>().ToListAsync().GetAwaiter().GetResult();
        return [.. rows.Select(Decrypt).OfType<XElement>()];
    }

    public void StoreElement(XElement element, string friendlyName) =>
        StoreUnlessDuplicateAsync(element).GetAwaiter().GetResult();

    private static DateTimeOffset? CreationTimeOf(XElement key) => (DateTimeOffset?)key.Element("creationDate");

    /// <summary>Stores a key, unless another replica has just stored one.</summary>
    /// <remarks>
    /// Replicas that start together each create a key, and the first would not load the second's key for a day. So only
    /// the first key is stored, and the second replica finds it when it reloads the key ring.
    /// </remarks>
    private async Task StoreUnlessDuplicateAsync(XElement key)
    {
        await using var session = store.LightweightSession();
        await session.BeginTransactionAsync(CancellationToken.None);
        await session.QueryAsync<int>("select 1 from pg_advisory_xact_lock(hashtext('mpi key ring'))");
        if (
            GetAllElements().Any(stored => (CreationTimeOf(key) - CreationTimeOf(stored))?.Duration() < DuplicateWindow)
        )
            return;

        var (nonce, tag, cipherText) = cipher.Encrypt(key.ToString());
        session.Store(new KeyRow(Guid.NewGuid(), nonce, cipherText, tag));
        await session.SaveChangesAsync();
    }

    /// <returns>Null if the key was encrypted with a different secret. ASP.NET Core then creates a new key.</returns>
    private XElement? Decrypt(KeyRow row) =>
        cipher.Decrypt(row.Nonce, row.Tag, row.Cipher) is { } xml ? XElement.Parse(xml) : null;
}
