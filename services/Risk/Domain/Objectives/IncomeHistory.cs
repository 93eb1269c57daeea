using Mpi.History;
using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>A fund's closing prices and dividends, brought into one unit.</summary>
internal sealed class IncomeHistory
{
    // No fund pays out its whole value in a year, but dividends in pence over a price in pounds seem to.
    private const double LargestYield = 1;

    private readonly string fund;
    private readonly SortedList<DateOnly, double> givenCloses;
    private readonly PriceLine closes;
    private readonly Dictionary<Month, DateOnly> lastDays;
    private readonly ILookup<Month, double> dividends;

    public IncomeHistory(string fund, ReferenceTable incomes)
    {
        var (closeName, dividendName) = ReferenceTable.IncomeNames(fund);
        this.fund = fund;
        givenCloses = incomes.Series[closeName];
        closes = new PriceLine(closeName, givenCloses);
        lastDays = closes.Dates.GroupBy(Month.Of).ToDictionary(month => month.Key, month => month.Last());
        Doubts = [.. PriceFlag.Summarise(closes, closes.Dates), .. ModelFindings.EarlyCloses(closes.Dates)];
        dividends = InUnitOfCloses(incomes.Series.GetValueOrDefault(dividendName) ?? [])
            .ToLookup(paid => Month.Of(paid.Day), paid => paid.Amount);
    }

    public List<Finding> Doubts { get; }

    public Month FirstMonth => Month.Of(closes.Dates[0]);

    public Month LastWholeMonth =>
        Month.Of(closes.Dates[^1]) - (BusinessDays.Standard.ClosesMonth(closes.Dates[^1]) ? 0 : 1);

    /// <summary>The income of the twelve months to a month's end, over its closing price.</summary>
    public Calculated<double> YieldAt(Month month)
    {
        for (var observed = month; observed >= month - 12; observed -= 1)
        {
            if (!lastDays.ContainsKey(observed))
                return new Absent($"{fund} has no closing price in {observed}, so its income then is unknown.");
        }

        if (!BusinessDays.Standard.ClosesMonth(lastDays[month]))
            return new Absent($"{fund} has no closing price at the end of {month}.");

        var income = Amounts.Sum(Enumerable.Range(0, 12).SelectMany(back => dividends[month - back]));
        var yield = income / closes.On(lastDays[month]);
        return yield < LargestYield
            ? yield
            : new Absent(
                $"{fund} pays more in a year than its price. Check that its dividends are not in pence and its prices in pounds."
            );
    }

    private List<(DateOnly Day, double Amount)> InUnitOfCloses(SortedList<DateOnly, double> given)
    {
        List<(DateOnly Day, double Amount)> paid =
        [
            .. given.Where(day => day.Value != 0).Select(day => (day.Key, day.Value)),
        ];
        if (paid.Count == 0)
            return paid;

        var closesChangeUnit = closes.Dates.Any(day => closes.On(day) != givenCloses[day]);
        var factors = closesChangeUnit ? FactorsBesideCloses(paid) : FactorsBetweenDividends(paid);
        var changed = paid.Where((_, index) => factors[index] != 1).ToList();
        if (changed.Count > 0)
        {
            Doubts.Add(
                new Finding(
                    Severity.Warning,
                    PriceDoubt.InDoubt,
                    $"Dividends of {fund} look to be in pence among pounds, or the reverse, and are brought into the unit of its price: "
                        + $"{changed.Count:N0} from {changed[0].Day:O} to {changed[^1].Day:O}."
                )
            );
        }

        return [.. paid.Select((dividend, index) => (dividend.Day, dividend.Amount * factors[index]))];
    }

    /// <summary>
    /// Where the closes change unit, a dividend may or may not change with them. The first is taken to be in the unit of its
    /// day's close, and each of the others in the unit that gives the nearest yield to the first's.
    /// </summary>
    private double[] FactorsBesideCloses(List<(DateOnly Day, double Amount)> paid)
    {
        var days = paid.ConvertAll(dividend =>
            closes.StartsBy(dividend.Day) ? closes.DateOfPriceOn(dividend.Day) : closes.Dates[0]
        );
        var firstYield = Math.Abs(paid[0].Amount) / givenCloses[days[0]];
        var factors = new double[paid.Count];
        for (var index = 0; index < paid.Count; index++)
        {
            var yield = Math.Abs(paid[index].Amount) / closes.On(days[index]);
            factors[index] = Math.Pow(100, Math.Round(Math.Log(firstYield / yield, 100)));
        }

        return factors;
    }

    /// <summary>With closes in one unit, a dividend changes unit only by a hundredfold jump from the one before.</summary>
    private double[] FactorsBetweenDividends(List<(DateOnly Day, double Amount)> paid)
    {
        var shifts = new int[paid.Count];
        for (var index = 1; index < paid.Count; index++)
            shifts[index] =
                shifts[index - 1]
                + PriceLine.UnitChange(Math.Abs(paid[index - 1].Amount), Math.Abs(paid[index].Amount));

        // The larger dividends are the ones in the unit of the price, unless they would pay out a quarter of it at once.
        var largest = paid[Array.IndexOf(shifts, shifts.Min())];
        var isPlausible = !closes.StartsBy(largest.Day) || Math.Abs(largest.Amount) < closes.On(largest.Day) / 4;
        var usual = isPlausible ? shifts.Min() : shifts.Max();
        return Array.ConvertAll(shifts, shift => Math.Pow(100, shift - usual));
    }
}
