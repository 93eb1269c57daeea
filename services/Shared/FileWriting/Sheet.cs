using System.Text.Json;
using System.Text.Json.Nodes;
using Mpi.Storage;

namespace Mpi.FileWriting;

/// <summary>A fraction that is displayed as a percentage. CSV and JSON contain the fraction itself.</summary>
internal readonly record struct Rate(double Fraction)
{
    public static Rate? Of(double? fraction) => fraction is { } value ? new Rate(value) : null;

    public override string ToString() => $"{Fraction:0.0000%}";
}

/// <summary>An amount of money that is displayed in whole units. CSV and JSON contain the unrounded amount.</summary>
internal readonly record struct Money(double Amount)
{
    public static Money? Of(double? amount) => amount is { } value ? new Money(value) : null;

    public override string ToString() => $"{Amount:N0}";
}

/// <summary>
/// A table of results that can be written as text, CSV, XLSX or JSON. Users' scripts depend on the column names.
/// </summary>
internal sealed record Sheet(string[] Columns, List<object?[]> Rows)
{
    /// <summary>
    /// Whether the sheet is a single record, which is displayed as one field per line and written to JSON as an object.
    /// </summary>
    public bool IsRecord { get; private init; }

    public static Sheet Of<T>(IEnumerable<T> rows, params (string Name, Func<T, object?> Value)[] columns) =>
        new(
            [.. columns.Select(column => column.Name)],
            [.. rows.Select(row => Array.ConvertAll(columns, column => column.Value(row)))]
        );

    public static Sheet Record(params (string Name, object? Value)[] fields) =>
        new(
            [.. fields.Select(field => field.Name)],
            [
                [.. fields.Select(field => field.Value)],
            ]
        )
        {
            IsRecord = true,
        };

    /// <summary>
    /// Converts a cell for machine-readable output: a number, boolean, date, time or string. A month becomes its last
    /// day.
    /// </summary>
    public static object? ToPlainValue(object? cell) =>
        cell switch
        {
            null or string or bool or int or long or double or DateOnly => cell,
            Rate rate => rate.Fraction,
            Money money => money.Amount,
            Month month => month.LastDay,
            DateTimeOffset time => time.UtcDateTime,
            Enum enumValue => JsonSerializer.SerializeToElement<object>(enumValue, Json.Options).ToString(),
            IEnumerable<object> items => string.Join("; ", items),
            _ => cell.ToString(),
        };

    /// <summary>Formats a cell for display.</summary>
    public static string ToDisplayText(object? cell) =>
        Names.Printable(
            cell switch
            {
                Rate or Money or Month => $"{cell}",
                double number => $"{number:0.0000}",
                bool flag => flag ? "yes" : "no",
                DateTimeOffset time => $"{time:u}",
                DateOnly day => $"{day:O}",
                _ => $"{ToPlainValue(cell)}",
            }
        );

    public bool IsNumeric(int column) =>
        Rows.TrueForAll(row => row[column] is null or int or long or double or Rate or Money);

    public JsonNode ToJson() => IsRecord ? ToJson(Rows[0]) : new JsonArray([.. Rows.Select(ToJson)]);

    private JsonObject ToJson(object?[] row)
    {
        var json = new JsonObject();
        foreach (var (name, cell) in Columns.Zip(row))
        {
            // A list of strings stays a JSON array. The other formats join it into one string.
            var value = cell is IEnumerable<string> ? cell : ToPlainValue(cell);
            json.Add(name, JsonSerializer.SerializeToNode(value));
        }

        return json;
    }
}
