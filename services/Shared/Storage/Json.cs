using System.Buffers;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Mpi.Storage;

/// <summary>
/// The JSON settings shared by events, messages, blobs, audit bundles and the API, and the hash of a JSON value.
/// </summary>
internal static class Json
{
    // Options that are equal share their type metadata, and converters are compared by reference.
    private static readonly EnumConverterFactory EnumConverter = new();

    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions());

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.RespectNullableAnnotations = true;
        options.WriteIndented = false;

        // PostgreSQL reorders keys, so a type's discriminator need not come first.
        options.AllowOutOfOrderMetadataProperties = true;
        options.Converters.Add(EnumConverter);
        return options;
    }

    public static T Read<T>(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize<T>(json, Options)
        ?? throw new JsonException($"Expected {typeof(T).Name}, found null.");

    public static byte[] Write<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public static string Hash<T>(T value) => Hash(JsonSerializer.SerializeToElement(value, Options));

    /// <summary>SHA-256 of the JSON with keys sorted, nulls left out and numbers in their shortest form.</summary>
    /// <remarks>
    /// This canonical form keeps a hash the same when PostgreSQL rewrites the JSON, and when a later version adds an
    /// optional field.
    /// </remarks>
    public static string Hash(JsonElement element)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
            WriteCanonical(writer, element);
        return Convert.ToHexStringLower(SHA256.HashData(buffer.WrittenSpan));
    }

    private static void WriteCanonical(Utf8JsonWriter writer, JsonElement element)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                writer.WriteStartObject();
                var properties = element.EnumerateObject().OrderBy(property => property.Name, StringComparer.Ordinal);
                foreach (var property in properties)
                {
                    if (property.Value.ValueKind == JsonValueKind.Null)
                        continue;
                    writer.WritePropertyName(property.Name);
                    WriteCanonical(writer, property.Value);
                }
                writer.WriteEndObject();
                break;
            case JsonValueKind.Array:
                writer.WriteStartArray();
                foreach (var item in element.EnumerateArray())
                    WriteCanonical(writer, item);
                writer.WriteEndArray();
                break;
            case JsonValueKind.Number when element.TryGetInt64(out var whole):
                writer.WriteNumberValue(whole);
                break;
            case JsonValueKind.Number:
                writer.WriteNumberValue(element.GetDouble());
                break;
            case JsonValueKind.String:
                writer.WriteStringValue(element.GetString());
                break;
            default:
                element.WriteTo(writer);
                break;
        }
    }

    /// <summary>
    /// Writes enum values in kebab case. Enums that have a <see cref="JsonConverterAttribute"/> are industry codes,
    /// such as GBP, and are written as declared.
    /// </summary>
    private sealed class EnumConverterFactory : JsonConverterFactory
    {
        private readonly JsonStringEnumConverter kebabCase = new(
            JsonNamingPolicy.KebabCaseLower,
            allowIntegerValues: false
        );
        private readonly JsonStringEnumConverter asDeclared = new(namingPolicy: null, allowIntegerValues: false);

        public override bool CanConvert(Type typeToConvert) => typeToConvert.IsEnum;

        public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options)
        {
            var isCode = typeToConvert.IsDefined(typeof(JsonConverterAttribute), inherit: false);
            return (isCode ? asDeclared : kebabCase).CreateConverter(typeToConvert, options);
        }
    }
}
