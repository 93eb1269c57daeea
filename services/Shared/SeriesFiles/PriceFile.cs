using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>Reads a date column and a column of total return levels for each instrument or exchange rate.</summary>
internal static class PriceFile
{
    /// <param name="isUsed">
    /// Selects the series by name; the others are not checked. Null reads every column that holds prices.
    /// </param>
    public static FileResult<ReferenceTable> Read(
        byte[] content,
        SeriesOptions options,
        Func<string, bool>? isUsed = null
    )
    {
        var file = SeriesTable.ReadAll(content, ColumnKind.Date, options, isUsed, HoldsPrices);
        var prices = new ReferenceTable();
        if (!file.HasErrors)
            file.RequireDates();
        if (file.HasErrors)
            return file.ToResult(prices);

        prices.Dates.UnionWith(file.Rows.Select(file.DateAt).OfType<DateOnly>());
        var repeats = new HashSet<int>();
        foreach (var column in file.Series)
        {
            var reader = new PriceColumn(file, column, column.Name) { AllowsWriteOff = true };
            var series = reader.Read([.. file.FilledRows(column)]);
            repeats.UnionWith(series.Repeats);
            if (series.Prices.Count > 0)
                prices.Series[column.Name] = series.Prices;
            if (series.Currency is { } currency)
                prices.Currencies[column.Name] = currency;
        }

        file.ReportRepeats(repeats);
        foreach (var instrument in options.WriteOffs.Where(instrument => !HasZeroPrice(prices, instrument)))
            file.ReportError(
                "zero-price",
                $"{instrument} cannot be written off, because no series of that name has a price of 0. Check the name."
            );

        if (prices.Series.Count == 0 && file.Table.UnknownColumns.Count == 0)
            file.ReportError(
                "no-series",
                "The file contains no series. Give a Date column, and a column of numbers for each series."
            );

        return file.ToResult(prices);
    }

    /// <summary>
    /// Whether a column looks like prices: it has numbers, and fewer than a quarter of them are negative or
    /// percentages.
    /// </summary>
    private static bool HoldsPrices(NumberColumn numbers)
    {
        var rows = Enumerable.Range(0, numbers.Values.Length).Where(row => !double.IsNaN(numbers[row])).ToList();
        return rows.Count > 0 && rows.Count(row => numbers[row] < 0 || numbers.IsPercent(row)) * 4 < rows.Count;
    }

    private static bool HasZeroPrice(ReferenceTable prices, string instrument) =>
        prices.Series.Any(series =>
            SeriesNames.IsPriceSeriesOf(series.Key, instrument) && series.Value.ContainsValue(0)
        );
}
