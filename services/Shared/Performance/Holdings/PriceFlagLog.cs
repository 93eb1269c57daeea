namespace Mpi.Performance;

/// <summary>
/// Collects the problems with the prices that a calculation uses. The same problem on consecutive days becomes one
/// <see cref="PriceFlag"/>.
/// </summary>
internal sealed class PriceFlagLog
{
    private readonly Dictionary<(string Series, PriceWarning Doubt), int> latestFlagIndexes = [];
    private DateOnly today;
    private DateOnly previousDay;

    public List<PriceFlag> Flags { get; } = [];

    /// <summary>Records any problem with each series' price on a day.</summary>
    /// <param name="day">The day to check. Successive calls must not go back in time.</param>
    public void Check(DateOnly day, IEnumerable<PriceSeries> lines)
    {
        if (day != today)
            (previousDay, today) = (today, day);

        foreach (var line in lines)
        {
            foreach (var doubt in line.WarningsOn(day))
                Add(line.Name, doubt);
        }
    }

    private void Add(string series, PriceWarning doubt)
    {
        var latest = latestFlagIndexes.TryGetValue((series, doubt), out var index) ? Flags[index] : null;
        if (latest?.To == previousDay)
        {
            Flags[index] = latest with { To = today, Days = latest.Days + 1 };
        }
        else if (latest?.To != today)
        {
            latestFlagIndexes[(series, doubt)] = Flags.Count;
            Flags.Add(new PriceFlag(series, doubt, today, today, 1));
        }
    }
}
