using System.Text.Json;

namespace Mpi.Contracts;

/// <summary>A value that has the same text form in JSON, in routes and on the command line.</summary>
internal interface IWrittenAsText<T>
    where T : struct, IWrittenAsText<T>
{
    /// <summary>Describes the expected form, for the error message "Give ...".</summary>
    static abstract string Example { get; }

    /// <summary>Parses the text, or returns null if it is not valid.</summary>
    static abstract T? Read(string text);
}

/// <summary>Reads and writes an <see cref="IWrittenAsText{T}"/> as a JSON string or property name.</summary>
internal sealed class TextConverter<T> : JsonConverter<T>
    where T : struct, IWrittenAsText<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        T.Read(reader.GetString() ?? "") ?? throw new JsonException($"Give {T.Example}.");

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());

    public override T ReadAsPropertyName(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    ) => Read(ref reader, typeToConvert, options);

    public override void WriteAsPropertyName(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WritePropertyName(value.ToString()!);
}
