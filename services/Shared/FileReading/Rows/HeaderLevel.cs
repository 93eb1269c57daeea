namespace Mpi.FileReading;

/// <summary>
/// One row of a multi-row header (a level, in pandas' terms). Its first cell is a label above the date column, and the
/// others name either the ticker or the field (such as "Close") of each series.
/// </summary>
internal sealed class HeaderLevel
{
    // These lists hold the keys (see Headings.Key) of the headings that data vendors and pandas write.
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
        var lastFilled = Array.FindLastIndex(cells, cell => cell.Length > 0);
        Names = [.. cells.Take(lastFilled + 1).Skip(1)];
    }

    public string Label { get; }

    /// <summary>The cells after the label, up to the last that is filled.</summary>
    public string[] Names { get; }

    /// <summary>Whether the label is one that pandas gives a level, such as "Ticker".</summary>
    public bool HasLevelLabel => LevelLabels.Contains(Key(Label));

    public bool HasBlanks => Names.Contains("");

    public bool HasRepeats => Names.Distinct().Count() < Names.Length;

    /// <summary>
    /// How likely the names are to be fields rather than tickers: 2 if one is a closing price, 1 if all are other known
    /// fields, and otherwise 0.
    /// </summary>
    public int FieldScore
    {
        get
        {
            var keys = Names.Where(name => name.Length > 0).Select(Key).ToList();
            if (keys.Exists(ClosingFields.Contains))
                return 2;

            return keys.TrueForAll(OtherFields.Contains) ? 1 : 0;
        }
    }

    /// <summary>
    /// Chooses the field to use for a ticker: its only field, or else its adjusted close, or else its close.
    /// </summary>
    public static string? MainField(List<string> fields)
    {
        if (fields.Count == 1)
            return fields[0];

        var closes = ClosingFields.Select(closing => fields.Find(field => Key(field) == closing));
        return closes.FirstOrDefault(field => field is not null);
    }

    /// <summary>
    /// Returns a name for each column, filling blanks from the left. A sheet stores a name that spans several columns
    /// only in the first of them.
    /// </summary>
    public string[] FillForward(int columns)
    {
        var filled = new string[columns];
        for (var i = 0; i < columns; i++)
            filled[i] = i < Names.Length && Names[i].Length > 0 ? Names[i] : filled[i - 1];
        return filled;
    }

    private static string Key(string name) => Headings.Key(name, out _);
}
