namespace Mpi.Performance;

/// <summary>Collects the doubts about the prices that a calculation uses, joining those of consecutive days.</summary>
internal sealed class PriceFlagLog
{
    private readonly Dictionary<(string Series, PriceDoubt Doubt), int> latestFlags = [];
    private DateOnly today;
    private DateOnly previousDay;

    public List<PriceFlag> Flags { get; } = [];

    /// <param name="day">Never earlier than that of the call before.</param>
    public void Check(DateOnly day, IEnumerable<PriceLine> lines)
    {
        if (day != today)
            (previousDay, today) = (today, day);

        foreach (var line in lines)
        {
            foreach (var doubt in line.DoubtsOn(day))
                Add(line.Name, doubt);
        }
    }

    private void Add(string series, PriceDoubt doubt)
    {
        var latest = latestFlags.TryGetValue((series, doubt), out var index) ? Flags[index] : null;
        if (latest?.To == previousDay)
        {
            Flags[index] = latest with { To = today, Days = latest.Days + 1 };
        }
        else if (latest?.To != today)
        {
            latestFlags[(series, doubt)] = Flags.Count;
            Flags.Add(new PriceFlag(series, doubt, today, today, 1));
        }
    }
}
