using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Subscribers and stored histories depend on these forms. A change here breaks them.</summary>
public sealed class WireTests
{
    [Fact]
    public void A_release_goes_out_as_this_JSON()
    {
        var blobs = new InMemoryBlobStore();
        var index = new IndexFigures
        {
            Currency = Currency.GBP,
            Category = RiskCategory.MEDIUM,
            Months = [new(new DateOnly(2025, 6, 30), 0.0125, 101.25, 4, 3, BackHistory: false)],
            Trailing =
            [
                new("1y", 12)
                {
                    CumulativeReturn = 0.05,
                    AnnualisedReturn = 0.05,
                    Volatility = 0.06,
                    MaxDrawdown = 0.02,
                },
                new("3y", 36) { AbsentBecause = "Why." },
            ],
            Percentiles = [new("1y", 75, 0.07, 12, 10)],
            AssetAllocation = [new("Cash", 1)],
            CurrencyAllocation = [],
        };
        var change = new RestatedFigure(
            Currency.GBP,
            RiskCategory.MEDIUM,
            "return",
            M("2025-06"),
            0.012,
            0.0125,
            true,
            [7]
        );
        var release = TestPlatform.Published().Archive.Releases[0] with
        {
            Id = new(Q("2025Q2"), 2),
            Sequence = 3,
            Supersedes = new(Q("2025Q2"), 1),
            ApprovedAt = new DateTimeOffset(2025, 7, 25, 9, 30, 0, TimeSpan.Zero),
            Figures = blobs.Store(new Figures([index])),
            Changes = blobs.Store<ImmutableList<RestatedFigure>>([change, change with { Figure = "level" }]),
            Hash = "bb",
            PreviousHash = "aa",
        };

        Assert.Equal(
            JsonNode
                .Parse(
                    """
                    {
                      "releaseId": "2025Q2-v2", "quarter": "2025Q2", "version": 2, "sequence": 3, "supersedes": "2025Q2-v1",
                      "publishedAt": "2025-07-25T09:30:00+00:00", "methodologyVersion": 1, "hash": "bb", "previousHash": "aa",
                      "sufficiency": { "managers": 3, "missingManagers": 0 },
                      "indices": [{
                        "currency": "GBP", "category": "MEDIUM",
                        "months": [
                          { "month": "2025-06-30", "return": 0.0125, "level": 101.25, "mandates": 4, "managers": 3, "backHistory": false }
                        ],
                        "trailing": [
                          {
                            "period": "1y", "months": 12,
                            "cumulativeReturn": 0.05, "annualisedReturn": 0.05, "volatility": 0.06, "maxDrawdown": 0.02
                          },
                          { "period": "3y", "months": 36, "absentBecause": "Why." }
                        ],
                        "percentiles": [{ "period": "1y", "percentile": 75, "return": 0.07, "mandates": 12, "managers": 10 }],
                        "assetAllocation": [{ "name": "Cash", "share": 1 }],
                        "currencyAllocation": []
                      }],
                      "restated": [
                        { "currency": "GBP", "category": "MEDIUM", "month": "2025-06-30", "old": 0.012, "new": 0.0125, "material": true }
                      ]
                    }
                    """
                )!
                .ToJsonString(),
            JsonNode.Parse(Json.Write(PublicRelease.Of(release, blobs)))!.ToJsonString()
        );
    }

    [Fact]
    public void A_release_names_nobody_and_holds_no_managers_own_return()
    {
        var platform = new TestPlatform()
            .Given(TrackRecord("Ref-1").In("2024-12", 0.010101))
            .Given(TrackRecord().In("2024-12", 0.020202), "Birch");
        platform
            .Given(
                [.. TrackRecord().In("2024-12", 0.004004), .. TrackRecord("Ref-2", swing: 0.034567, mandate: "Alone")],
                "Cedar"
            )
            .Approve();
        var release = platform.Given([new Row("Ref-1", M("2024-12"), 0.017171)]).Approve();

        var wire = Encoding.UTF8.GetString(Json.Write(PublicRelease.Of(release, platform.Blobs)));

        Assert.All(
            [
                .. TestPlatform.ThreeManagers,
                TestPlatform.Operator,
                $"\"{TestPlatform.Approver}\"",
                "Growth",
                "Alone",
                "Ref-",
                "0.010101",
                "0.020202",
                "0.004004",
                "0.017171",
                "0.036567",
            ],
            secret => Assert.DoesNotContain(secret, wire)
        );
    }

    [Fact]
    public void Every_kind_of_journal_entry_has_a_stored_name() =>
        Assert.Equal(
            typeof(JournalPayload)
                .Assembly.GetTypes()
                .Where(type => type.IsSubclassOf(typeof(JournalPayload)) && !type.IsAbstract)
                .Select(type => type.Name)
                .Order(),
            typeof(JournalPayload)
                .GetCustomAttributes<JsonDerivedTypeAttribute>()
                .Select(kind => kind.DerivedType.Name)
                .Order()
        );

    [Fact]
    public void A_hash_is_of_the_JSON_with_sorted_keys_no_nulls_and_shortest_numbers() =>
        Assert.Equal(
            BlobStore.HashOf("""{"a":[1,0.5],"b":"x"}"""u8),
            Json.Hash(JsonNode.Parse("""{ "b": "x", "c": null, "a": [1.0, 5.00e-1] }"""))
        );
}
