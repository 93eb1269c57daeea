using Mpi.Publication.Domain;

namespace Mpi.Replay;

/// <summary>Lists an index's members in the months that a draft adds or changes, and who joined and left.</summary>
/// <param name="published">
/// Null for a new quarter, whose months are each compared with the month before. A restatement's months are compared
/// with the same months as they were published.
/// </param>
internal sealed class MembershipAnalysis(IndexComposition draft, IndexComposition? published)
{
    private const int MaxListedMonths = 6;

    /// <param name="months">The months to compare, with the most important first.</param>
    /// <returns>Null if the index neither has nor had a member in those months.</returns>
    public IndexMembersReview? Analyse(IndexFigures index, List<Month> months)
    {
        var keys = months.ConvertAll(month => new IndexMonthKey(index.Currency, index.Category, month));
        var listed = keys.Take(MaxListedMonths).OrderBy(key => key.Month).Select(key => MembersIn(key, index)).ToList();
        var joined = Summarise(keys, key => Difference(draft.MembersOf(key), EarlierMembersOf(key)));
        var left = Summarise(keys, key => Difference(EarlierMembersOf(key), draft.MembersOf(key)));
        return listed.Exists(month => !month.Members.IsEmpty) || !left.IsEmpty
            ? new IndexMembersReview(index.Currency, index.Category, [.. listed], joined, left)
            : null;
    }

    private IEnumerable<IndexMember> Difference(List<IndexMember> members, List<IndexMember> others) =>
        members.ExceptBy(others.Select(IdentityOf), IdentityOf);

    /// <remarks>A mandate that has only been renamed has neither left nor joined.</remarks>
    private (string Manager, MandateKey Mandate) IdentityOf(IndexMember member) =>
        (member.Manager, draft.CurrentKey(member.Manager, member.Mandate));

    private ImmutableList<MemberChange> Summarise(
        List<IndexMonthKey> keys,
        Func<IndexMonthKey, IEnumerable<IndexMember>> changedIn
    ) =>
        [
            .. from key in keys
            orderby key.Month
            from member in changedIn(key)
            group key.Month by IdentityOf(member) into months
            select new MemberChange(months.Key.Manager, months.Key.Mandate, [.. months]),
        ];

    private List<IndexMember> EarlierMembersOf(IndexMonthKey key) =>
        published?.MembersOf(key) ?? draft.MembersOf(key with { Month = key.Month - 1 });

    private MonthMembers MembersIn(IndexMonthKey key, IndexFigures index)
    {
        var members = draft.MembersOf(key);
        if (members.Count == 0)
            return new MonthMembers(key.Month, []);

        var test = OutlierTest.For(members);
        var returns = members.Select(member => new MemberReturn(
            member.Manager,
            member.Mandate,
            member.Return,
            test.IsOutlier(member)
        ));
        var figure = index.Months.FirstOrDefault(month => month.Month == key.Month.LastDay);
        return new MonthMembers(key.Month, [.. returns], figure?.Return);
    }
}
