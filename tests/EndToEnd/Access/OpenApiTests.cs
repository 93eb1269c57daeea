using System.Net.Http.Json;
using Mpi.UnitTests;

namespace Mpi.EndToEndTests;

public sealed class OpenApiTests(Backbone backbone)
{
    [Fact]
    public async Task The_document_keeps_its_routes_parameters_and_schemas()
    {
        await using var platform = await Platform.StartAsync(backbone);
        using var client = new CookieClient(platform.Url);

        var document = (await client.GetFromJsonAsync<JsonObject>("/api/v1/openapi.json"))!;

        document.Remove("servers");
        ApprovedText.Verify("openapi.txt", Flatten(document, "").Distinct().Order(StringComparer.Ordinal));
    }

    /// <summary>One line for each value, without the prose, which may be reworded.</summary>
    private static IEnumerable<string> Flatten(JsonNode? node, string path) =>
        node switch
        {
            JsonObject fields => fields
                .Where(field => field is not { Key: "summary" or "description", Value: JsonValue })
                .SelectMany(field => Flatten(field.Value, $"{path} {field.Key}")),
            JsonArray items when items.All(item => item is null or JsonValue) => [$"{path[1..]}: {items.ToJsonString()}"],
            JsonArray items => items.SelectMany(item => Flatten(item, $"{path} [{item!["name"]}]")),
            _ => [$"{path[1..]}: {node}"],
        };
}
