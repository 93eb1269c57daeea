namespace Mpi.Publication.Domain;

/// <summary>A mandate's place in an index for one month.</summary>
internal sealed record MemberMonth(IndexConstituent Constituent, RiskCategory Category, Month Month, double Return)
{
    public string Manager => Constituent.Manager;
    public MandateKey Mandate => Constituent.Mandate;
    public IndexMonthKey Index => new(Mandate.Currency, Category, Month);
}

/// <summary>Identifies one month of one index.</summary>
internal readonly record struct IndexMonthKey(Currency Currency, RiskCategory Category, Month Month)
{
    public string Name => $"{Currency} {Category}";
}

internal static class IndexMembers
{
    /// <summary>The members of every index in the chosen months.</summary>
    public static ILookup<IndexMonthKey, MemberMonth> In(
        this List<IndexConstituent> constituents,
        Func<Month, bool> isChosen
    ) =>
        (
            from constituent in constituents
            from month in constituent.Returns.Months
            where isChosen(month.Month) && constituent.MembershipIn(month.Month) == IndexMembership.Member
            select new MemberMonth(
                constituent,
                constituent.CategoryIn(month.Month.Quarter)!.Value,
                month.Month,
                month.Return
            )
        ).ToLookup(member => member.Index);
}
