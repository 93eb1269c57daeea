using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>Reads and checks one series of prices or levels from a series table.</summary>
/// <param name="name">The series' name. In an income file it is the fund's name, not the column's.</param>
internal sealed class PriceColumn(SeriesTable file, Column column, string name)
{
    private const double MinPrice = 1e-9;
    private const double MaxPrice = 1e12;

    private readonly NumberColumn numbers = file.Numbers(column);

    public SortedList<DateOnly, double> Prices { get; } = [];

    /// <summary>The series' currency, or null if none of its cells shows one.</summary>
    public string? Currency { get; private set; }

    /// <summary>The rows that repeat an earlier one.</summary>
    public List<int> Repeats { get; } = [];

    /// <summary>Whether the user may declare a price of 0 to be a write-off.</summary>
    public bool AllowsWriteOff { get; init; }

    private bool IsWrittenOff =>
        file.Options.WriteOffs.Any(instrument => SeriesNames.IsPriceSeriesOf(name, instrument));

    /// <param name="rows">Rows that have a date and a number.</param>
    public PriceColumn Read(List<int> rows)
    {
        ReadCurrency(rows);
        var zeros = new List<int>();
        foreach (var row in rows.OrderBy(file.DateAt))
        {
            var (day, price) = (file.DateAt(row)!.Value, numbers[row]);
            if (price == 0 && AllowsWriteOff)
                zeros.Add(row);
            else if (price is not (> MinPrice and < MaxPrice) || numbers.IsPercent(row))
                file.ReportError(
                    "no-price",
                    $"{price} is not a valid price. Give levels above zero, not returns, "
                        + "and leave the cell blank if a price is missing.",
                    row,
                    column
                );

            if (!Prices.TryGetValue(day, out var known))
                Prices.Add(day, price);
            else if (known == price)
                Repeats.Add(row);
            else
                file.ReportError(
                    "conflicting-rows",
                    $"{name} has another value for {day:d MMMM yyyy}. Delete the wrong row.",
                    row,
                    column
                );
        }

        if (zeros.Count > 0)
            CheckZeroPrice(zeros[0]);
        return this;
    }

    private void CheckZeroPrice(int firstRow)
    {
        var day = file.DateAt(firstRow)!.Value;
        if (!IsWrittenOff)
        {
            var instrument = SeriesNames.ListingOf(name)?.Instrument ?? name;
            file.ReportError(
                "zero-price",
                $"{name} has a price of 0 on {day:d MMMM yyyy}. If it is worth nothing from then on, add --write-off {instrument}. "
                    + "If the price is missing, leave the cell blank.",
                firstRow,
                column
            );
        }
        else if (Prices.Any(price => price.Key > day && price.Value > 0))
        {
            file.Report(
                Severity.Warning,
                PriceWarning.WriteOffRule,
                $"{name} is written off from {day:d MMMM yyyy}, so its later prices are not used. "
                    + "Check that the 0 does not stand for a missing price.",
                firstRow,
                column
            );
        }
    }

    /// <summary>
    /// Determines the series' currency and checks every cell against it. The currency in the series' name takes
    /// precedence, then the first that a cell shows. A bare "$" is used only if no cell is more specific.
    /// </summary>
    private void ReadCurrency(List<int> rows)
    {
        if (!numbers.HasCurrencies)
            return;

        var rowsWithCurrency = rows.FindAll(row => numbers.CurrencyOf(row) is not null);
        var shown = rowsWithCurrency
            .Select(row => numbers.CurrencyOf(row)!)
            .OrderBy(sign => sign == "$")
            .FirstOrDefault();
        if (shown is null)
            return;

        Currency = SeriesNames.ListingOf(name)?.Currency ?? ShownCurrency.CodeOf(shown);
        foreach (var row in rowsWithCurrency)
        {
            var sign = numbers.CurrencyOf(row)!;
            if (ShownCurrency.CodeOf(sign) != Currency && !ShownCurrency.Matches(sign, Currency))
            {
                var message =
                    $"This price is in {sign}, but the currency of {name} is {Currency}. "
                    + "Give all its prices in one currency.";
                file.ReportError(ShownCurrency.Rule, message, row, column);
            }
        }
    }
}
