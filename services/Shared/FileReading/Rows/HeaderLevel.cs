namespace Mpi.FileReading;

/// <summary>One row of a header of several rows: a label above the dates, then a name above each series.</summary>
internal sealed class HeaderLevel
{
    // The keys (see Headings.Key) of what data vendors and pandas write.
    private static readonly string[] LevelLabels =
    [
        "price",
        "ticker",
        "tickers",
        "symbol",
        "symbols",
        "attribute",
        "attributes",
        "field",
        "fields",
    ];

    private static readonly string[] ClosingFields = ["adjclose", "adjustedclose", "close"];

    private static readonly string[] OtherFields =
    [
        "open",
        "high",
        "low",
        "volume",
        "dividends",
        "stocksplits",
        "price",
        "nav",
        "return",
        "returns",
    ];

    public HeaderLevel(string[] cells)
    {
        Label = cells.FirstOrDefault("");
        Names = [.. cells.Take(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1).Skip(1)];
    }

    public string Label { get; }

    /// <summary>The cells after the label, up to the last that is filled.</summary>
    public string[] Names { get; }

    /// <summary>Whether the label is one that pandas gives a level, such as "Ticker".</summary>
    public bool HasLevelLabel => LevelLabels.Contains(Key(Label));

    public bool HasBlanks => Names.Contains("");

    public bool HasRepeats => Names.Distinct().Count() < Names.Length;

    /// <summary>How surely the names are fields: 2 with a closing price, 1 if all are other fields, or 0.</summary>
    public int FieldScore
    {
        get
        {
            var keys = Names.Where(name => name.Length > 0).Select(Key).ToList();
            return keys.Exists(ClosingFields.Contains) ? 2
                : keys.TrueForAll(OtherFields.Contains) ? 1
                : 0;
        }
    }

    /// <summary>The field that stands for a ticker: its only one, else its adjusted close, else its close.</summary>
    public static string? MainField(List<string> fields)
    {
        if (fields.Count == 1)
            return fields[0];

        var closes = ClosingFields.Select(closing => fields.Find(field => Key(field) == closing));
        return closes.FirstOrDefault(field => field is not null);
    }

    /// <summary>A name for each of the columns. A sheet stores a name that spans columns only in the first.</summary>
    public string[] Spread(int columns)
    {
        var spread = new string[columns];
        for (var i = 0; i < columns; i++)
            spread[i] = i < Names.Length && Names[i].Length > 0 ? Names[i] : spread[i - 1];
        return spread;
    }

    private static string Key(string name) => Headings.Key(name, out _);
}
