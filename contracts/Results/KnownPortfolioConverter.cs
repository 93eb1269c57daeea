using System.Text.Json;

namespace Mpi.Contracts;

/// <summary>A roster has tens of thousands of lines, so each is a bare array, with its quarter and month as ordinals.</summary>
internal sealed class KnownPortfolioConverter : JsonConverter<KnownPortfolio>
{
    public override KnownPortfolio Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        reader.Read();
        var known = new KnownPortfolio(
            reader.GetString()!,
            new Quarter(Next(ref reader)),
            new Month(Next(ref reader)),
            Next(ref reader)
        );
        reader.Read();
        return known;
    }

    public override void Write(Utf8JsonWriter writer, KnownPortfolio value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        writer.WriteStringValue(value.Reference);
        writer.WriteNumberValue(value.FirstSent.Ordinal);
        writer.WriteNumberValue(value.LastMonth.Ordinal);
        writer.WriteNumberValue(value.Mandate);
        writer.WriteEndArray();
    }

    private static int Next(ref Utf8JsonReader reader)
    {
        reader.Read();
        return reader.GetInt32();
    }
}
