namespace Mpi.Risk.Domain;

/// <param name="Distributes">Whether it pays its income out.</param>
/// <param name="Platforms">On how many platforms it can be bought.</param>
/// <param name="Cost">The total cost of investment.</param>
internal sealed record ShareClass(
    string Name,
    bool Clean,
    string Currency,
    bool Open,
    bool Distributes,
    double Platforms,
    DateOnly Launched,
    double Cost
)
{
    /// <summary>GBX and GBp are pence sterling.</summary>
    private bool IsSterling => Names.Match(Currency, "GBP") || Names.Match(Currency, "GBX");

    /// <summary>
    /// Of the clean, sterling and open classes, the one that meets most of four criteria: paying income (for fixed income only), the most
    /// platforms, the longest history and the lowest cost. A tie goes to the class that meets the earlier criterion.
    /// </summary>
    public static ShareClass? Choose(IEnumerable<ShareClass> all, bool fixedIncome)
    {
        var eligible = all.Where(one => one is { Clean: true, Open: true } && one.IsSterling).ToList();
        return (
            from one in eligible
            let met = new[]
            {
                fixedIncome && one.Distributes,
                one.Platforms == eligible.Max(other => other.Platforms),
                one.Launched == eligible.Min(other => other.Launched),
                one.Cost == eligible.Min(other => other.Cost),
            }
            orderby met.Count(criterion => criterion) descending, met[0] descending, met[1] descending, met[
                2
            ] descending, one.Name.ToUpperInvariant()
            select one
        ).FirstOrDefault();
    }
}
