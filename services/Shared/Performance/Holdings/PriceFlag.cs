namespace Mpi.Performance;

/// <summary>One problem with an instrument's price that lasts for one or more consecutive price dates.</summary>
internal sealed record PriceFlag(string Series, PriceWarning Warning, DateOnly From, DateOnly To, int Days)
{
    private string DateRange => Days == 1 ? $"on {From:O}" : $"on {Days:N0} days from {From:O} to {To:O}";

    /// <summary>
    /// One warning for each instrument and kind of problem. Prices that were carried forward come last, so that they do
    /// not hide the other warnings.
    /// </summary>
    public static IEnumerable<Finding> Summarise(IEnumerable<PriceFlag> flags) =>
        from flag in flags
        group flag by (flag.Series, flag.Warning) into runs
        orderby runs.Key.Warning == PriceWarning.Carried, runs.Key.Series.ToUpperInvariant()
        select new Finding(Severity.Warning, runs.Key.Warning.Rule, Describe([.. runs])) { Value = runs.Key.Series };

    /// <summary>The warnings about a series' prices on the given days.</summary>
    public static IEnumerable<Finding> Summarise(PriceSeries line, IEnumerable<DateOnly> days)
    {
        var log = new PriceFlagLog();
        foreach (var day in days)
            log.Check(day, [line]);
        return Summarise(log.Flags);
    }

    public override string ToString() => $"{Series} {Warning.Description}, {DateRange}.";

    private static string Describe(List<PriceFlag> runs)
    {
        if (runs is [var only])
            return $"{only}";

        var all = runs[0] with { To = runs[^1].To, Days = runs.Sum(run => run.Days) };
        var longest = runs.MaxBy(run => run.Days)!;
        return longest.Days == 1
            ? $"{all} None of those days are consecutive."
            : $"{all} The longest of {runs.Count:N0} runs is {longest.DateRange}.";
    }
}
