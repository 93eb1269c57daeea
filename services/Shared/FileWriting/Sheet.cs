using System.Text.Json;
using System.Text.Json.Nodes;
using Mpi.Storage;

namespace Mpi.FileWriting;

/// <summary>A fraction that people read as a percentage, and programs get as it is.</summary>
internal readonly record struct Rate(double Fraction)
{
    public static Rate? Of(double? fraction) => fraction is { } value ? new Rate(value) : null;

    public override string ToString() => $"{Fraction:0.0000%}";
}

/// <summary>An amount that people read in whole units.</summary>
internal readonly record struct Money(double Amount)
{
    public static Money? Of(double? amount) => amount is { } value ? new Money(value) : null;

    public override string ToString() => $"{Amount:N0}";
}

/// <summary>A result as rows and columns. The names of a command's columns are a contract.</summary>
internal sealed record Sheet(string[] Columns, List<object?[]> Rows)
{
    /// <summary>Whether it is a single record, which people read down the page and JSON gives as an object.</summary>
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

    /// <summary>A cell as a program gets it: a number, a truth value, a date, a time or text. A month is its last day.</summary>
    public static object? Plain(object? cell) =>
        cell switch
        {
            null or string or bool or int or long or double or DateOnly => cell,
            Rate rate => rate.Fraction,
            Money money => money.Amount,
            Month month => month.LastDay,
            DateTimeOffset time => time.UtcDateTime,
            Enum word => JsonSerializer.SerializeToElement<object>(word, Json.Options).ToString(),
            IEnumerable<object> items => string.Join("; ", items),
            _ => cell.ToString(),
        };

    /// <summary>A cell as a person reads it.</summary>
    public static string Readable(object? cell) =>
        Names.Printable(
            cell switch
            {
                Rate or Money or Month => $"{cell}",
                double number => $"{number:0.0000}",
                bool truth => truth ? "yes" : "no",
                DateTimeOffset time => $"{time:u}",
                DateOnly day => $"{day:O}",
                _ => $"{Plain(cell)}",
            }
        );

    public bool IsNumeric(int column) =>
        Rows.TrueForAll(row => row[column] is null or int or long or double or Rate or Money);

    public JsonNode ToJson() => IsRecord ? ToJson(Rows[0]) : new JsonArray([.. Rows.Select(ToJson)]);

    private JsonObject ToJson(object?[] row) =>
        new(
            Columns.Zip(row, (name, cell) =>
                KeyValuePair.Create(
                    name,
                    JsonSerializer.SerializeToNode(cell is IEnumerable<string> ? cell : Plain(cell))
                )
            )
        );
}
