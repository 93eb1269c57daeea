namespace Mpi.Publication.Domain;

/// <summary>Consecutive months in which a mandate was a member of one index.</summary>
/// <param name="Allocation">The mandate's allocation in the period's last month.</param>
internal sealed record MembershipPeriod(
    string Manager,
    Currency Currency,
    RiskCategory Category,
    Month First,
    double[] Returns,
    Allocation? Allocation
)
{
    public Month Last => First + (Returns.Length - 1);

    /// <summary>
    /// Splits a mandate's months, up to <paramref name="last"/>, into periods. A period ends at a missing month and
    /// when the mandate leaves or changes its index.
    /// </summary>
    public static IEnumerable<MembershipPeriod> Of(IndexConstituent constituent, Month last)
    {
        var months = constituent.Returns.Months;
        var start = 0;
        RiskCategory? currentCategory = null;

        // The loop runs one step past the last month, to close the final period.
        for (var next = 0; next <= months.Length; next++)
        {
            var category =
                next < months.Length && months[next].Month <= last
                    ? IndexCategoryIn(constituent, months[next].Month)
                    : null;
            var staysOutsideIndices = category is null && currentCategory is null;
            var extendsPeriod =
                category is not null && category == currentCategory && months[next].Month == months[next - 1].Month + 1;
            if (staysOutsideIndices || extendsPeriod)
                continue;

            if (currentCategory is not null)
                yield return Create(constituent, currentCategory.Value, months.AsSpan(start, next - start));
            (start, currentCategory) = (next, category);
        }
    }

    /// <summary>Counts the distinct managers. Each manager's periods must be adjacent in the list.</summary>
    public static int CountManagers(List<MembershipPeriod> members) =>
        Enumerable
            .Range(0, members.Count)
            .Count(index => index == 0 || members[index].Manager != members[index - 1].Manager);

    public double ReturnIn(Month month) => Returns[month - First];

    private static RiskCategory? IndexCategoryIn(IndexConstituent constituent, Month month) =>
        constituent.MembershipIn(month) == IndexMembership.Member ? constituent.CategoryIn(month.Quarter) : null;

    private static MembershipPeriod Create(
        IndexConstituent constituent,
        RiskCategory category,
        ReadOnlySpan<MandateMonth> months
    )
    {
        var returns = new double[months.Length];
        for (var index = 0; index < returns.Length; index++)
            returns[index] = months[index].Return;
        return new MembershipPeriod(
            constituent.Manager,
            constituent.Mandate.Currency,
            category,
            months[0].Month,
            returns,
            months[^1].Allocation
        );
    }
}
