namespace Mpi.Performance;

/// <summary>A possible problem with a price.</summary>
/// <param name="Rule">The code of the finding that reports it.</param>
/// <param name="Description">
/// The description, as the rest of a sentence that starts with the name of the series.
/// </param>
internal sealed record PriceWarning(string Rule, string Description)
{
    public const string InDoubtRule = "price-in-doubt";
    public const string JumpRule = "price-jump";
    public const string WriteOffRule = "written-off";

    public static readonly PriceWarning Carried = new(InDoubtRule, "has no price, so its last one is carried forward");
}

/// <summary>
/// An instrument's price history. It corrects prices that switch between pence and pounds, and carries the last known
/// price forward to days that have none.
/// </summary>
/// <remarks>See docs/incomplete-input.md for the checks and their thresholds.</remarks>
internal sealed class PriceSeries
{
    /// <summary>
    /// The maximum age of a price, in days. An older price is stale, and is not accepted at a trade or a month's close.
    /// </summary>
    public const int MaxAgeDays = 7;

    private const double MaxFall = 0.40;
    private const double MaxRise = 0.70;
    private const double SplitTolerance = 0.03;
    private const double ReversalTolerance = 0.10;

    private static readonly int[] SplitRatios = [2, 3, 4, 5, 10];

    private readonly DateOnly[] dates;
    private readonly double[] prices;

    // For each price, the power of 100 by which it was multiplied.
    private readonly int[] unitShifts;

    /// <param name="series">A price of 0 is a write-off: the instrument is worth nothing from then on.</param>
    public PriceSeries(string name, SortedList<DateOnly, double> series)
    {
        var writeOff = series.IndexOfValue(0);
        var count = writeOff < 0 ? series.Count : writeOff + 1;
        Name = name;
        dates = [.. series.Keys.Take(count)];
        prices = [.. series.Values.Take(count)];
        unitShifts = new int[count];
        for (var index = 1; index < count; index++)
            unitShifts[index] = unitShifts[index - 1] + UnitChange(prices[index - 1], prices[index]);

        // Take the unit used on most days as correct, and convert the other prices to it.
        var usualShift = unitShifts.CountBy(shift => shift).MaxBy(shift => shift.Value).Key;
        for (var index = 0; index < count; index++)
        {
            unitShifts[index] -= usualShift;
            for (var step = 0; step < Math.Abs(unitShifts[index]); step++)
                prices[index] = unitShifts[index] > 0 ? prices[index] * 100 : prices[index] / 100;
        }
    }

    public string Name { get; }

    public IReadOnlyList<DateOnly> Dates => dates;

    /// <summary>
    /// Detects a switch between pence and pounds. Returns 1 if the later amount is a hundredth of the earlier, −1 if it
    /// is a hundred times the earlier (both within 10%), and otherwise 0.
    /// </summary>
    public static int UnitChange(double earlier, double later)
    {
        if (earlier / later is >= 90 and <= 110)
            return 1;

        return later / earlier is >= 90 and <= 110 ? -1 : 0;
    }

    public bool StartsBy(DateOnly day) => dates[0] <= day;

    /// <summary>The latest price on or before a day. Check <see cref="StartsBy"/> first.</summary>
    public double On(DateOnly day) => prices[IndexOnOrBefore(day)];

    public DateOnly DateOfPriceOn(DateOnly day) => dates[IndexOnOrBefore(day)];

    /// <summary>Whether the price used for a day is stale. The zero price of a write-off is never stale.</summary>
    public bool IsStaleOn(DateOnly day) => On(day) > 0 && day.DayNumber - DateOfPriceOn(day).DayNumber > MaxAgeDays;

    /// <summary>The possible problems with the price that is used for a day.</summary>
    public IEnumerable<PriceWarning> WarningsOn(DateOnly day)
    {
        var index = IndexOnOrBefore(day);
        if (prices[index] == 0)
        {
            yield return new PriceWarning(PriceWarning.WriteOffRule, "is written off, and is worth nothing");
            yield break;
        }

        if (dates[index] != day)
        {
            yield return PriceWarning.Carried;
            yield break;
        }

        if (unitShifts[index] > 0)
            yield return new PriceWarning(
                PriceWarning.InDoubtRule,
                "has a price that appears to be in pounds while its other prices are in pence, "
                    + "so it is multiplied by 100"
            );
        if (unitShifts[index] < 0)
            yield return new PriceWarning(
                PriceWarning.InDoubtRule,
                "has a price that appears to be in pence while its other prices are in pounds, "
                    + "so it is divided by 100"
            );

        // A move that undoes a spike is not reported again, since the spike's own warning mentions it.
        if (IsJump(index) && !IsSpike(index - 1))
            yield return new PriceWarning(PriceWarning.JumpRule, DescribeJump(index));
    }

    private int IndexOnOrBefore(DateOnly day)
    {
        var index = Array.BinarySearch(dates, day);
        return index >= 0 ? index : ~index - 1;
    }

    private bool IsJump(int index) =>
        index > 0 && Math.Round((prices[index] / prices[index - 1]) - 1, 10) is < -MaxFall or > MaxRise;

    /// <summary>Whether the price jumps and the next one returns to within 10% of the price before the jump.</summary>
    private bool IsSpike(int index) =>
        IsJump(index)
        && index + 1 < prices.Length
        && Math.Abs((prices[index + 1] / prices[index - 1]) - 1) <= ReversalTolerance;

    private string DescribeJump(int index)
    {
        var ratio = prices[index] / prices[index - 1];
        var move = $"{(ratio < 1 ? "falls" : "rises")} by {Math.Abs(ratio - 1):0.#%} from one price to the next";
        var split = Array.Find(SplitRatios, split =>
            Math.Abs((ratio < 1 ? ratio * split : ratio / split) - 1) <= SplitTolerance
        );
        var splitDescription = ratio < 1 ? $"{split}-for-1 split" : $"1-for-{split} reverse split";
        return move
            + (split == 0 ? "" : $", which suggests an unadjusted {splitDescription}")
            + (IsSpike(index) ? ", and the next price reverses the move, which suggests a bad quote or spike" : "")
            + ". The price is used as given";
    }
}
