using System.Text.Json;
using global::Json.Schema;
using YamlDotNet.Serialization;

namespace Mpi.EndToEndTests;

/// <summary>The AsyncAPI document and its schemas, as they are in the repository.</summary>
internal static class Contract
{
    public static JsonNode Document { get; } =
        JsonSerializer.SerializeToNode(
            new DeserializerBuilder()
                .WithAttemptingUnquotedStringTypeDeserialization()
                .Build()
                .Deserialize<object>(Read("asyncapi.yaml"))
        )!;

    public static void AssertPayload(string message, byte[] body) =>
        AssertMatchesSchema(
            JsonNode.Parse(Read((string)Document["components"]!["messages"]![message]!["payload"]!["$ref"]!))!,
            JsonNode.Parse(body)!
        );

    public static void AssertHeaders(string message, Dictionary<string, string> headers) =>
        AssertMatchesSchema(
            Document["components"]!["messages"]![message]!["headers"]!.DeepClone(),
            JsonSerializer.SerializeToNode(headers)!
        );

    private static string Read(string name) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "asyncapi", name));

    private static void AssertMatchesSchema(JsonNode schema, JsonNode instance)
    {
        ForbidExtraProperties(schema);
        var results = JsonSchema
            .FromText(schema.ToJsonString(), new BuildOptions { SchemaRegistry = new() })
            .Evaluate(
                JsonSerializer.SerializeToElement(instance),
                new() { OutputFormat = OutputFormat.List, RequireFormatValidation = true }
            );
        Assert.True(
            results.IsValid,
            string.Join(
                '\n',
                from detail in results.Details ?? []
                from error in detail.Errors ?? []
                select $"{detail.InstanceLocation}: {error.Value}"
            )
        );
    }

    /// <summary>
    /// Makes the schema strict. Subscribers must accept new keys, but the platform must send only documented ones.
    /// </summary>
    private static void ForbidExtraProperties(JsonNode? schema)
    {
        if (schema is not JsonObject keywords)
            return;

        foreach (var (_, value) in keywords)
            ForbidExtraProperties(value);
        if (keywords.ContainsKey("properties"))
            keywords["additionalProperties"] = false;
    }
}
