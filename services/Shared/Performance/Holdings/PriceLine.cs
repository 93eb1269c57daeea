namespace Mpi.Performance;

/// <summary>Something doubtful about a price.</summary>
/// <param name="Rule">The code of the finding that reports it.</param>
/// <param name="Words">Follows the name of the series.</param>
internal sealed record PriceDoubt(string Rule, string Words)
{
    public const string InDoubt = "price-in-doubt";
    public const string Jump = "price-jump";
    public const string WriteOff = "written-off";

    public static readonly PriceDoubt Carried = new(InDoubt, "has no price, so its last one is carried forward");
}

/// <summary>An instrument's prices in one unit, with the last known one for any day.</summary>
internal sealed class PriceLine
{
    /// <summary>A price that is older than this is no price at a trade, or at a month's close.</summary>
    public const int OldestDays = 7;

    private const double LargestFall = 0.40;
    private const double LargestRise = 0.70;
    private const double SplitTolerance = 0.03;
    private const double ReversalTolerance = 0.10;

    private static readonly int[] SplitRatios = [2, 3, 4, 5, 10];

    private readonly DateOnly[] dates;
    private readonly double[] prices;

    // For each price, the power of 100 by which it was multiplied.
    private readonly int[] shifts;

    /// <param name="series">A price of 0 is a write-off: the instrument is worth nothing from then on.</param>
    public PriceLine(string name, SortedList<DateOnly, double> series)
    {
        var writeOff = series.IndexOfValue(0);
        var count = writeOff < 0 ? series.Count : writeOff + 1;
        Name = name;
        dates = [.. series.Keys.Take(count)];
        prices = [.. series.Values.Take(count)];
        shifts = new int[count];
        for (var index = 1; index < count; index++)
            shifts[index] = shifts[index - 1] + UnitChange(prices[index - 1], prices[index]);

        // The unit of most days is the line's own, and the others are brought into it.
        var usual = shifts.CountBy(shift => shift).MaxBy(shift => shift.Value).Key;
        for (var index = 0; index < count; index++)
        {
            shifts[index] -= usual;
            for (var step = 0; step < Math.Abs(shifts[index]); step++)
                prices[index] = shifts[index] > 0 ? prices[index] * 100 : prices[index] / 100;
        }
    }

    public string Name { get; }

    public IReadOnlyList<DateOnly> Dates => dates;

    /// <summary>1 if the later amount is a hundredth of the earlier, within 10%; −1 if it is a hundred times it; else 0.</summary>
    public static int UnitChange(double earlier, double later) =>
        earlier / later is >= 90 and <= 110 ? 1
        : later / earlier is >= 90 and <= 110 ? -1
        : 0;

    public bool StartsBy(DateOnly day) => dates[0] <= day;

    public double On(DateOnly day) => prices[Latest(day)];

    public DateOnly DateOfPriceOn(DateOnly day) => dates[Latest(day)];

    /// <summary>Whether the price that is used for the day is too old. A write-off never is.</summary>
    public bool IsOldOn(DateOnly day) => On(day) > 0 && day.DayNumber - DateOfPriceOn(day).DayNumber > OldestDays;

    /// <summary>What is amiss with the price that is used for a day.</summary>
    public IEnumerable<PriceDoubt> DoubtsOn(DateOnly day)
    {
        var index = Latest(day);
        if (prices[index] == 0)
        {
            yield return new PriceDoubt(PriceDoubt.WriteOff, "is written off, and is worth nothing");
            yield break;
        }

        if (dates[index] != day)
        {
            yield return PriceDoubt.Carried;
            yield break;
        }

        if (shifts[index] > 0)
            yield return new PriceDoubt(
                PriceDoubt.InDoubt,
                "looks to be in pounds among pence, and is multiplied by 100"
            );
        if (shifts[index] < 0)
            yield return new PriceDoubt(PriceDoubt.InDoubt, "looks to be in pence among pounds, and is divided by 100");
        if (Jumps(index) && !IsUndone(index - 1))
            yield return new PriceDoubt(PriceDoubt.Jump, DescribeJump(index));
    }

    private int Latest(DateOnly day) => Array.BinarySearch(dates, day) is var at && at >= 0 ? at : ~at - 1;

    private bool Jumps(int index) =>
        index > 0 && Math.Round((prices[index] / prices[index - 1]) - 1, 10) is < -LargestFall or > LargestRise;

    private bool IsUndone(int index) =>
        Jumps(index)
        && index + 1 < prices.Length
        && Math.Abs((prices[index + 1] / prices[index - 1]) - 1) <= ReversalTolerance;

    private string DescribeJump(int index)
    {
        var ratio = prices[index] / prices[index - 1];
        var move = $"{(ratio < 1 ? "falls" : "rises")} by {Math.Abs(ratio - 1):0.#%} from one price to the next";
        var split = Array.Find(SplitRatios, split =>
            Math.Abs((ratio < 1 ? ratio * split : ratio / split) - 1) <= SplitTolerance
        );
        var splitWords = ratio < 1 ? $"{split}-for-1 split" : $"1-for-{split} reverse split";
        return move
            + (split == 0 ? "" : $", as an unadjusted {splitWords} would")
            + (IsUndone(index) ? ", and the next price undoes it, as after a bad quote or spike" : "")
            + ". The price is used as given";
    }
}
