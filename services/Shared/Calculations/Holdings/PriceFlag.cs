namespace Mpi.Calculations;

/// <summary>A doubt about an instrument's price on consecutive price dates.</summary>
internal sealed record PriceFlag(string Series, string Doubt, DateOnly From, DateOnly To, int Days)
{
    private string When => Days == 1 ? $"on {From:O}" : $"on {Days:N0} days from {From:O} to {To:O}";

    /// <summary>One line for each instrument and doubt. Doubts about the unit come first, so that gaps cannot bury them.</summary>
    public static IEnumerable<(string Series, string Words)> Summary(IEnumerable<PriceFlag> flags) =>
        from flag in flags
        group flag by (flag.Series, flag.Doubt) into runs
        orderby runs.Key.Doubt == PriceLine.Missing, runs.Key.Series.ToUpperInvariant()
        select (runs.Key.Series, Words([.. runs]));

    public override string ToString() => $"{Series} {Doubt}, {When}.";

    private static string Words(List<PriceFlag> runs)
    {
        if (runs is [var only])
            return $"{only}";

        var all = runs[0] with { To = runs[^1].To, Days = runs.Sum(run => run.Days) };
        var longest = runs.MaxBy(run => run.Days)!;
        return longest.Days == 1 ? $"{all} No two are in a row." : $"{all} The longest of {runs.Count:N0} runs is {longest.When}.";
    }
}
