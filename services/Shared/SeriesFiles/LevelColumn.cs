using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>
/// Calculates monthly returns from one column of daily or monthly prices or index levels. A month's return is its
/// closing level divided by the previous month's, minus one, so both months need a month-end level.
/// </summary>
internal static class LevelColumn
{
    public static List<(Month Month, double Return)> Read(SeriesTable file, Column column)
    {
        var levels = new PriceColumn(file, column, column.Name).Read([.. file.FilledRows(column)]);
        file.ReportRepeats(levels.Repeats);
        if (file.HasErrors || levels.Prices.Count == 0)
            return [];

        var priceLine = new PriceSeries(column.Name, levels.Prices);
        file.Report(
            PriceFlag.Summarise(priceLine, priceLine.Dates).Select(finding => finding with { Column = column.Name })
        );
        file.Report(
            ModelFindings.EarlyCloses(priceLine.Dates).Select(finding => finding with { Column = column.Name })
        );

        var closes = priceLine
            .Dates.GroupBy(Month.Of)
            .Where(month => BusinessDays.Standard.ClosesMonth(month.Last()))
            .ToDictionary(month => month.Key, month => priceLine.On(month.Last()));
        ReportUnclosedMonths(file, column, priceLine, closes);
        return
        [
            .. from close in closes
            where closes.ContainsKey(close.Key - 1)
            select (close.Key, (close.Value / closes[close.Key - 1]) - 1),
        ];
    }

    private static void ReportUnclosedMonths(
        SeriesTable file,
        Column column,
        PriceSeries priceLine,
        Dictionary<Month, double> closes
    )
    {
        var (first, last) = (Month.Of(priceLine.Dates[0]), Month.Of(priceLine.Dates[^1]));
        var unclosed = Enumerable.Range(0, last - first).Select(offset => first + offset).Except(closes.Keys).ToList();
        if (unclosed.Count > 0)
        {
            file.Report(
                Severity.Warning,
                ModelFindings.NoReturn,
                $"There is no level at the end of {MonthRanges.Describe(unclosed)}. "
                    + "There is no return for such a month, or for the month after it.",
                column: column
            );
        }

        if (!closes.ContainsKey(last))
        {
            file.Report(
                Severity.Note,
                "part-month-left-out",
                $"The last level is dated {priceLine.Dates[^1]:O}, before the end of {last}, "
                    + "so that month is left out.",
                column: column
            );
        }
    }
}
