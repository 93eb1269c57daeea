using System.Xml.Linq;
using Marten;
using Mpi.Hosting;
using Mpi.Portal;

namespace Mpi.EndToEndTests;

public sealed class KeyRingTests(Backbone backbone)
{
    [Fact]
    public async Task Replicas_that_start_together_keep_one_key_and_its_successor_is_kept_too()
    {
        var database = await backbone.ResetAsync();
        await using var store = DocumentStore.For(options =>
        {
            options.Connection(backbone.ServicesOf(database));
            MartenSetup.Configure(options, new PortalService());
        });
        var (ring, start) = (new KeyRing(store, new Settings(_ => "a secret for the test")), DateTimeOffset.UtcNow);

        await Task.WhenAll(Enumerable.Range(0, 3).Select(replica => Task.Run(() => Offer(start.AddSeconds(replica)))));
        Assert.Single(ring.GetAllElements());

        Offer(start.AddDays(88));
        Assert.Equal(2, ring.GetAllElements().Count);

        void Offer(DateTimeOffset made) =>
            ring.StoreElement(new XElement("key", new XElement("creationDate", made)), "key");
    }
}
