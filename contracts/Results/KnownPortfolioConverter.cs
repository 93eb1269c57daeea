using System.Text.Json;

namespace Mpi.Contracts;

/// <summary>
/// Writes a <see cref="KnownPortfolio"/> as a JSON array, with its quarter and month as ordinals. A list can hold tens
/// of thousands of portfolios, so property names are left out to save space.
/// </summary>
internal sealed class KnownPortfolioConverter : JsonConverter<KnownPortfolio>
{
    public override KnownPortfolio Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        reader.Read();
        var known = new KnownPortfolio(
            Reference: reader.GetString()!,
            FirstSent: new Quarter(ReadNextInt(ref reader)),
            LastMonth: new Month(ReadNextInt(ref reader)),
            Mandate: ReadNextInt(ref reader)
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

    private static int ReadNextInt(ref Utf8JsonReader reader)
    {
        reader.Read();
        return reader.GetInt32();
    }
}
