namespace Mpi.Calculations;

/// <summary>An instrument's prices in one unit, with the last known one for any day.</summary>
internal sealed class PriceLine
{
    public const string Missing = "has no price, so its last one is carried forward";

    // No market moves 70-fold in a day, and a change of unit moves a price by 100 times a day's return.
    private const double Hundredfold = 70;

    private readonly DateOnly[] dates;
    private readonly double[] prices;
    private readonly int[] shifts;

    public PriceLine(string name, SortedList<DateOnly, double> series)
    {
        (Name, dates, prices, shifts) = (name, [.. series.Keys], [.. series.Values], new int[series.Count]);
        for (var day = 1; day < prices.Length; day++)
            shifts[day] = shifts[day - 1] + (prices[day] / prices[day - 1]) switch { < 1 / Hundredfold => 1, > Hundredfold => -1, _ => 0 };

        // The unit of most days is the line's own, and the others are brought into it.
        var usual = shifts.CountBy(shift => shift).MaxBy(shift => shift.Value).Key;
        for (var day = 0; day < prices.Length; day++)
        {
            shifts[day] -= usual;
            for (var step = 0; step < Math.Abs(shifts[day]); step++)
                prices[day] = shifts[day] > 0 ? prices[day] * 100 : prices[day] / 100;
        }
    }

    public string Name { get; }

    /// <summary>
    /// The series that prices an instrument: "ID" is its primary listing, and "ID XLON GBP" one on an exchange in a currency.
    /// </summary>
    /// <remarks>A sterling portfolio prefers London's sterling line. A listing in another currency never matches.</remarks>
    public static string? Match(string instrument, Currency currency, DateOnly day, ReferenceTable prices)
    {
        string[] codes = currency == Currency.GBP ? ["GBP", "GBX"] : [$"{currency}"];
        var listings = from name in prices.Series.Keys
                       where name.StartsWith($"{instrument} ", StringComparison.OrdinalIgnoreCase)
                       let listing = name[(instrument.Length + 1)..].ToUpperInvariant().Split(' ')
                       where listing is [{ Length: 4 }, var code] && codes.Contains(code)
                       select (Name: name, Rank: currency == Currency.GBP && listing[0] == "XLON" ? 0 : 2);
        return listings.Append((Name: instrument, Rank: 1)).OrderBy(line => line.Rank).ThenBy(line => line.Name, Names.Comparer)
            .FirstOrDefault(line => prices.Series.TryGetValue(line.Name, out var series) && series.Keys[0] <= day).Name;
    }

    public double On(DateOnly day) => prices[Latest(day)];

    /// <summary>What is amiss with the price that is used for a day, if anything is.</summary>
    public string? Doubt(DateOnly day) => Latest(day) is var at && dates[at] != day ? Missing
        : shifts[at] > 0 ? "looks to be in pounds among pence, and is multiplied by 100"
        : shifts[at] < 0 ? "looks to be in pence among pounds, and is divided by 100"
        : null;

    private int Latest(DateOnly day) => Array.BinarySearch(dates, day) is var at && at >= 0 ? at : ~at - 1;
}
