using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>
/// A fund's closing prices and dividends, from which its yield is calculated. Values that switch between pence and
/// pounds are converted to one unit.
/// </summary>
internal sealed class IncomeHistory
{
    // No fund pays out its whole value in a year. Such a yield means that dividends are in pence and prices in pounds.
    private const double MaxYield = 1;

    private readonly string fund;
    private readonly SortedList<DateOnly, double> rawCloses;
    private readonly PriceSeries closes;
    private readonly Dictionary<Month, DateOnly> lastPriceDates;
    private readonly ILookup<Month, double> dividends;

    public IncomeHistory(string fund, ReferenceTable incomes)
    {
        var (closeName, dividendName) = ReferenceTable.IncomeNames(fund);
        this.fund = fund;
        rawCloses = incomes.Series[closeName];
        closes = new PriceSeries(closeName, rawCloses);
        lastPriceDates = closes.Dates.GroupBy(Month.Of).ToDictionary(month => month.Key, month => month.Last());
        Findings = [.. PriceFlag.Summarise(closes, closes.Dates), .. ModelFindings.EarlyCloses(closes.Dates)];
        dividends = ConvertToUnitOfCloses(incomes.Series.GetValueOrDefault(dividendName) ?? [])
            .ToLookup(payment => Month.Of(payment.Day), payment => payment.Amount);
    }

    /// <summary>Warnings and notes about the prices and dividends.</summary>
    public List<Finding> Findings { get; }

    public Month FirstMonth => Month.Of(closes.Dates[0]);

    public Month LastWholeMonth =>
        Month.Of(closes.Dates[^1]) - (BusinessDays.Standard.ClosesMonth(closes.Dates[^1]) ? 0 : 1);

    /// <summary>
    /// The yield at a month's end: the income of the last twelve months, divided by the closing price.
    /// </summary>
    public Calculated<double> YieldAt(Month month)
    {
        for (var observed = month; observed >= month - 12; observed -= 1)
        {
            if (!lastPriceDates.ContainsKey(observed))
                return new Absent($"{fund} has no closing price in {observed}, so its income then is unknown.");
        }

        if (!BusinessDays.Standard.ClosesMonth(lastPriceDates[month]))
            return new Absent($"{fund} has no closing price at the end of {month}.");

        var income = Amounts.Sum(Enumerable.Range(0, 12).SelectMany(monthsBack => dividends[month - monthsBack]));
        var yield = income / closes.On(lastPriceDates[month]);
        return yield < MaxYield
            ? yield
            : new Absent(
                $"{fund} pays more in a year than its price. Check that its dividends are not in pence and its prices in pounds."
            );
    }

    /// <summary>
    /// Converts the dividends to the unit of the closing prices, with a warning if any of them changes.
    /// </summary>
    private List<(DateOnly Day, double Amount)> ConvertToUnitOfCloses(SortedList<DateOnly, double> given)
    {
        List<(DateOnly Day, double Amount)> payments =
        [
            .. given.Where(day => day.Value != 0).Select(day => (day.Key, day.Value)),
        ];
        if (payments.Count == 0)
            return payments;

        var closesChangeUnit = closes.Dates.Any(day => closes.On(day) != rawCloses[day]);
        var factors = closesChangeUnit ? FactorsFromYields(payments) : FactorsFromDividendJumps(payments);
        var changed = payments.Where((_, index) => factors[index] != 1).ToList();
        if (changed.Count > 0)
        {
            Findings.Add(
                new Finding(
                    Severity.Warning,
                    PriceWarning.InDoubtRule,
                    $"Dividends of {fund} appear to mix pence and pounds, and are converted to the unit of its "
                        + $"price: {changed.Count:N0} from {changed[0].Day:O} to {changed[^1].Day:O}."
                )
            );
        }

        return [.. payments.Select((dividend, index) => (dividend.Day, dividend.Amount * factors[index]))];
    }

    /// <summary>
    /// The conversion factors when the closing prices change unit. Dividends may or may not change with them. The first
    /// dividend is assumed to be in the same unit as that day's price, and each later one in the unit that puts its
    /// yield nearest to the first one's.
    /// </summary>
    private double[] FactorsFromYields(List<(DateOnly Day, double Amount)> payments)
    {
        var days = payments.ConvertAll(dividend =>
            closes.StartsBy(dividend.Day) ? closes.DateOfPriceOn(dividend.Day) : closes.Dates[0]
        );
        var firstYield = Math.Abs(payments[0].Amount) / rawCloses[days[0]];
        var factors = new double[payments.Count];
        for (var index = 0; index < payments.Count; index++)
        {
            var yield = Math.Abs(payments[index].Amount) / closes.On(days[index]);
            factors[index] = Math.Pow(100, Math.Round(Math.Log(firstYield / yield, 100)));
        }

        return factors;
    }

    /// <summary>
    /// The conversion factors when the closing prices keep one unit. A dividend is then taken to change unit only if it
    /// differs a hundredfold from the previous one.
    /// </summary>
    private double[] FactorsFromDividendJumps(List<(DateOnly Day, double Amount)> payments)
    {
        var shifts = new int[payments.Count];
        for (var index = 1; index < payments.Count; index++)
            shifts[index] =
                shifts[index - 1]
                + PriceSeries.UnitChange(Math.Abs(payments[index - 1].Amount), Math.Abs(payments[index].Amount));

        // Assume that the larger dividends are in the unit of the price, unless one of them would then pay out a
        // quarter of the price or more.
        var largest = payments[Array.IndexOf(shifts, shifts.Min())];
        var isPlausible = !closes.StartsBy(largest.Day) || Math.Abs(largest.Amount) < closes.On(largest.Day) / 4;
        var priceUnitShift = isPlausible ? shifts.Min() : shifts.Max();
        return Array.ConvertAll(shifts, shift => Math.Pow(100, shift - priceUnitShift));
    }
}
