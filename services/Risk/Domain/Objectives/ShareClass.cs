namespace Mpi.Risk.Domain;

/// <summary>One share class of a fund, with the facts used to choose the class that represents the fund.</summary>
/// <param name="Clean">Whether its charges exclude commission and rebates.</param>
/// <param name="Distributes">Whether it pays its income out.</param>
/// <param name="Platforms">The number of platforms on which it can be bought.</param>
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
    /// Chooses the class that represents a fund, from those that are clean, sterling and open (docs/success-rates.md).
    /// It is the one that meets most of four criteria: paying income (for fixed income only), the most platforms, the
    /// longest history and the lowest cost. A tie goes to the class that meets the earlier criterion.
    /// </summary>
    public static ShareClass? Choose(IEnumerable<ShareClass> all, bool fixedIncome)
    {
        var eligible = all.Where(shareClass => shareClass is { Clean: true, Open: true, IsSterling: true }).ToList();
        var ranked =
            from shareClass in eligible
            let paysIncome = fixedIncome && shareClass.Distributes
            let hasMostPlatforms = shareClass.Platforms == eligible.Max(other => other.Platforms)
            let isOldest = shareClass.Launched == eligible.Min(other => other.Launched)
            let isCheapest = shareClass.Cost == eligible.Min(other => other.Cost)
            let criteriaMet = new[] { paysIncome, hasMostPlatforms, isOldest, isCheapest }.Count(isMet => isMet)
            orderby criteriaMet descending, paysIncome descending, hasMostPlatforms descending, isOldest descending, shareClass.Name.ToUpperInvariant()
            select shareClass;
        return ranked.FirstOrDefault();
    }
}
