namespace Mpi.FileReading;

/// <summary>
/// The column headings that result from merging a multi-row header. A ticker's main field is named by the ticker alone,
/// and its other fields by both, as in "AAA Volume".
/// </summary>
/// <param name="Names">The headings of the columns after the date.</param>
/// <param name="Aliases">Further headings, each with its position in the row.</param>
/// <param name="Explanation">A sentence that tells the user where the names came from.</param>
internal sealed record StackedNames(string[] Names, List<(string Name, int Position)> Aliases, string Explanation)
{
    public static StackedNames Of(HeaderLevel only) =>
        new(only.Names, [], "The series names are taken from the first of those lines.");

    public static StackedNames Of(HeaderLevel upper, HeaderLevel lower)
    {
        var upperNames = upper.FillForward(lower.Names.Length);
        return HoldsFields(lower, upper)
            ? Combine(tickers: upperNames, fields: lower.Names)
            : Combine(tickers: lower.Names, fields: upperNames);
    }

    /// <summary>
    /// Whether <paramref name="level"/> holds the fields and <paramref name="other"/> the tickers. If their scores are
    /// equal, a name that all columns share is taken to be the field.
    /// </summary>
    private static bool HoldsFields(HeaderLevel level, HeaderLevel other) =>
        level.FieldScore == other.FieldScore
            ? level.Names.Length > 1 && level.Names.Distinct().Count() == 1
            : level.FieldScore > other.FieldScore;

    private static StackedNames Combine(string[] tickers, string[] fields)
    {
        var mainFields = tickers
            .Zip(fields, (ticker, field) => (Ticker: ticker, Field: field))
            .GroupBy(column => column.Ticker, column => column.Field)
            .ToDictionary(group => group.Key, group => HeaderLevel.MainField([.. group]));
        var names = new string[tickers.Length];
        var aliases = new List<(string, int)>();
        for (var i = 0; i < names.Length; i++)
        {
            names[i] = $"{tickers[i]} {fields[i]}";
            if (mainFields.Count == 1)
                aliases.Add((fields[i], i + 1));
            if (fields[i] != mainFields[tickers[i]])
                continue;

            aliases.Add((names[i], i + 1));
            Headings.Key(fields[i], out var isPercent);
            names[i] = isPercent ? $"{tickers[i]} (%)" : tickers[i];
        }

        return new StackedNames(names, aliases, Explain(mainFields));
    }

    private static string Explain(Dictionary<string, string?> mainFields)
    {
        var sentences = new List<string>();
        foreach (var group in mainFields.GroupBy(pair => pair.Value, pair => pair.Key))
        {
            var tickers = MessageText.List([.. group]);
            sentences.Add(
                group.Key is null
                    ? $"The columns of {tickers} are named by both rows."
                    : $"The column '{MessageText.Excerpt(group.Key)}' is used for {tickers}."
            );
        }

        return string.Join(' ', sentences);
    }
}
