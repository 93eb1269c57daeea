using Marten;
using Marten.Services.Json.Transformations.SystemTextJson;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;

namespace Mpi.EndToEndTests;

/// <summary>Checks that stored events stay readable by later versions.</summary>
public sealed class StoredNameTests(SharedServers servers)
{
    [Fact]
    public void Stored_event_names_never_change()
    {
        string[] names =
        [
            "ingestion.entry-recorded",
            "ingestion.submission-arrived",
            "ingestion.submission-decided",
            "ingestion.submission-judged",
            "ingestion.recalculation-started",
            "ingestion.recalculation-concluded",
            "validation.entry-validated",
            "returns.portfolio-returns-calculated",
            "composites.composites-calculated",
            "risk.mandates-classified",
            "publication.drafts-prepared",
            "publication.release-approved",
            "publication.release-restored",
            "publication.signing-changed",
        ];

        Assert.Subset(Roles.All.SelectMany(NamesIn).ToHashSet(), names.ToHashSet());

        IEnumerable<string> NamesIn(ServiceDefinition service)
        {
            using var store = StoreOf(service, servers.OwnerConnectionFor("unused"));
            return
            [
                .. ((IDocumentStore)store)
                    .Options.Events.AllKnownEventTypes()
                    .Select(type => $"{service.Name}.{type.EventTypeName}"),
            ];
        }
    }

    [Fact]
    public async Task An_event_of_an_older_shape_is_upcast_when_read_and_keeps_its_hash()
    {
        var service = new IngestionService();
        var connection = servers.DatabaseSettingsFor(await servers.ResetAsync())[
            Settings.PostgresSettingOf(Role.Ingestion)
        ]!;
        await using (
            var older = StoreOf(service, connection, options =>
                options.Events.MapEventType<Ended>("recalculation-ended")
            )
        )
        {
            await using var session = older.LightweightSession();
            EventHashes.AddHeaders(session.Events.StartStream("recalculation-1", new Ended("2024Q4", 2)));
            await session.SaveChangesAsync();
        }

        await using var newer = StoreOf(service, connection, options =>
            options.Events.Upcast<RecalculationConcluded>(
                "recalculation-ended",
                JsonTransformations.Upcast(json => new RecalculationConcluded(
                    $"{json.RootElement.GetProperty("quarter")}-v{json.RootElement.GetProperty("version")}"
                ))
            )
        );
        var streams = new StreamRepository<List<object>>(newer, (seen, stored) => [.. seen, stored]);

        Assert.Equal(
            [new RecalculationConcluded("2024Q4-v2")],
            await streams.ReadAsync("recalculation-1", TestTimeout.Token)
        );
        await using var database = MartenSetup.Connect(connection, "test");
        var audit = await EventHashes.AuditAsync(database, service, TestTimeout.Token);
        Assert.Equal((1, 0), (audit.Events, audit.Faults.Count));
    }

    private static DocumentStore StoreOf(
        ServiceDefinition service,
        string connection,
        Action<StoreOptions>? change = null
    ) =>
        DocumentStore.For(options =>
        {
            options.Connection(connection);
            MartenSetup.Configure(options, service);
            change?.Invoke(options);
        });

    private sealed record Ended(string Quarter, int Version);
}
