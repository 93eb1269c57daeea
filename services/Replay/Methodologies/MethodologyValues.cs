using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Mpi.FileReading;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>Reads and writes the methodology's values by name, as commands and forms give them.</summary>
internal static class MethodologyValues
{
    /// <summary>What each optional value means when it is absent. A null here is written "none".</summary>
    private static readonly Methodology Defaults = new()
    {
        NewMandatesWait = false,
        ManagerWeightCap = 1,
        ChecksHoldApproval = false,
    };

    private static readonly JsonSerializerOptions WithNulls = new(Json.Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.Never,
    };

    /// <summary>Every value, as a name and a cell.</summary>
    public static IEnumerable<(string Name, object Value)> List(Methodology methodology)
    {
        var defaults = ToJson(Defaults);
        return ToJson(methodology).Select(value => (NameOf(value.Key), ToCell(value.Value ?? defaults[value.Key])));
    }

    /// <summary>Changes one value in the methodology's JSON, so that the serialiser checks its type.</summary>
    /// <param name="name">One of the names that <see cref="List"/> gives.</param>
    /// <param name="text">A number, a percentage with its sign, "true", "false" or "none".</param>
    /// <returns>Null if the text is not a value of the right type.</returns>
    public static Methodology? With(Methodology methodology, string name, string text)
    {
        var values = ToJson(methodology);
        var key = values.Single(value => NameOf(value.Key) == name).Key;
        try
        {
            values[key] = Parse(text);
            return Json.Read<Methodology>(Json.Write(values));
        }
        catch (Exception e) when (e is FormatException or JsonException or ArgumentException)
        {
            return null;
        }
    }

    private static JsonNode? Parse(string text)
    {
        if (text == "none")
            return null;

        if (bool.TryParse(text, out var flag))
            return flag;

        var number = double.Parse(text.TrimEnd('%'), NumberStyles.Float);
        return text.EndsWith('%') ? Percent.ToFraction(number) : number;
    }

    private static object ToCell(JsonNode? value)
    {
        if (value is null)
            return "none";

        if (value.GetValueKind() != JsonValueKind.Number)
            return value.GetValue<bool>();

        if (value.AsValue().TryGetValue<int>(out var integer))
            return integer;

        return value.GetValue<double>();
    }

    private static JsonObject ToJson(Methodology methodology) =>
        JsonNode.Parse(JsonSerializer.Serialize(methodology, WithNulls))!.AsObject();

    private static string NameOf(string jsonKey) => JsonNamingPolicy.KebabCaseLower.ConvertName(jsonKey);
}
