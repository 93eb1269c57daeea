using System.Xml.Linq;
using Marten;
using Mpi.Hosting;
using Mpi.Portal;

namespace Mpi.EndToEndTests;

/// <summary>Tests the data protection keys that portal replicas share.</summary>
public sealed class KeyRingTests(SharedServers servers)
{
    [Fact]
    public async Task Replicas_that_start_together_keep_one_key_and_its_successor_is_kept_too()
    {
        var database = await servers.ResetAsync();
        await using var store = DocumentStore.For(options =>
        {
            options.Connection(servers.DatabaseSettingsFor(database)[Settings.PostgresSettingOf(Role.Portal)]!);
            MartenSetup.Configure(options, new PortalService());
        });
        var (ring, start) = (new KeyRing(store, new Settings(_ => "a secret for the test")), DateTimeOffset.UtcNow);

        await Task.WhenAll(
            Enumerable.Range(0, 3).Select(replica => Task.Run(() => StoreKey(start.AddSeconds(replica))))
        );
        Assert.Single(ring.GetAllElements());

        StoreKey(start.AddDays(88));
        Assert.Equal(2, ring.GetAllElements().Count);

        void StoreKey(DateTimeOffset createdAt) =>
            ring.StoreElement(new XElement("key", new XElement("creationDate", createdAt)), "key");
    }
}
