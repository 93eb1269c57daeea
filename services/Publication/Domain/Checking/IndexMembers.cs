namespace Mpi.Publication.Domain;

/// <summary>A mandate's place in an index for one month.</summary>
internal sealed record IndexMember(IndexConstituent Constituent, RiskCategory Category, Month Month, double Return)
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
    public static ILookup<IndexMonthKey, IndexMember> In(
        this List<IndexConstituent> constituents,
        Func<Month, bool> isChosen
    ) => constituents.SelectMany(constituent => constituent.MemberMonths(isChosen)).ToLookup(member => member.Index);

    /// <summary>The chosen months in which a mandate is a member of an index.</summary>
    public static IEnumerable<IndexMember> MemberMonths(this IndexConstituent constituent, Func<Month, bool> isChosen)
    {
        foreach (var (month, value, _, _) in constituent.Returns.Months)
        {
            if (isChosen(month) && constituent.MembershipIn(month) == IndexMembership.Member)
                yield return new IndexMember(constituent, constituent.CategoryIn(month.Quarter)!.Value, month, value);
        }
    }
}
