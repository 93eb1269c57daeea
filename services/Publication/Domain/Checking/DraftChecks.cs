using System.Text.Json;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>
/// Looks for the signs that an index has been steered or is wrong, in the months that a draft adds or changes. See
/// docs/methodology.md, "Checks on a draft".
/// </summary>
internal sealed class DraftChecks(List<IndexConstituent> constituents, MethodologySchedule schedule)
{
    private const int MinManagersForConcentration = 4;

    /// <summary>The first release includes all history, so every month of it is searched for outliers.</summary>
    public IEnumerable<DraftCheck> ForQuarter(Quarter quarter, bool isFirstRelease)
    {
        var published = PublishedMonths(month =>
            month.Quarter == quarter || (isFirstRelease && month.Quarter < quarter)
        );
        var inQuarter = published.FindAll(members => members.Key.Month.Quarter == quarter);
        return
        [
            .. Concentrations(inQuarter),
            .. published.SelectMany(Outliers),
            .. UnmeasuredMembers(inQuarter),
            .. isFirstRelease ? [] : JointChanges(quarter),
        ];
    }

    /// <param name="before">The constituents from which the superseded release was made.</param>
    public IEnumerable<DraftCheck> ForRestatement(ImmutableList<RestatedFigure> changes, List<IndexConstituent> before)
    {
        var restated = changes.FindAll(change => change.Figure is "return" or "mandates");
        var keys = restated.Select(KeyOf).ToHashSet();
        var months = keys.Select(key => key.Month).ToHashSet();
        var changed = PublishedMonths(months.Contains).FindAll(members => keys.Contains(members.Key));

        // From a month's return and count before and after, anyone can work out the return that was added or removed.
        var oneMoreOrFewer = restated
            .Where(change => change.Figure == "mandates" && change.New - change.Old is 1 or -1)
            .Select(KeyOf)
            .ToHashSet();
        var revealing = changed.Where(members => oneMoreOrFewer.Contains(members.Key));
        return
        [
            .. Concentrations(changed),
            .. changed.SelectMany(Outliers),
            .. Disclosures(revealing, before.In(months.Contains)),
        ];

        static IndexMonthKey KeyOf(RestatedFigure change) => new(change.Currency, change.Category, change.Month!.Value);
    }

    /// <param name="heldBack">What would be restated if no month were frozen.</param>
    public static IEnumerable<DraftCheck> ForFrozenMonths(IEnumerable<RestatedFigure> heldBack) =>
        from change in heldBack
        group change by $"{change.Currency} {change.Category}" into index
        let months = Describe(index.Select(change => change.Month!.Value))
        select Create(
            CheckKind.FrozenMonths,
            $"{index.Key} would now differ in {months}, but keeps its published figures because they are frozen.",
            index.Select(change => change.New)
        );

    private static DraftCheck Create(CheckKind kind, string message, IEnumerable<double?> figures) =>
        new(
            $"{JsonNamingPolicy.KebabCaseLower.ConvertName($"{kind}")}-{Json.Hash(new { message, figures })[..8]}",
            kind,
            message
        );

    private static string Describe(IEnumerable<Month> months) =>
        months.Distinct().Order().ToList() switch
        {
            { Count: <= 3 } few => string.Join(", ", few),
            var many => $"{many.Count} months from {many[0]} to {many[^1]}",
        };

    private static IEnumerable<DraftCheck> Outliers(IGrouping<IndexMonthKey, IndexMember> members)
    {
        var test = OutlierTest.For(members);
        foreach (var member in members.Where(test.IsOutlier))
        {
            var message =
                $"{member.Manager}'s {member.Mandate} returned {member.Return:0.00%} in {member.Month}, "
                + $"when the median of {members.Key.Name} was {test.Median:0.00%}.";
            yield return Create(CheckKind.Outlier, message, [member.Return]) with
            {
                Manager = member.Manager,
                Mandate = member.Mandate,
                Month = member.Month,
            };
        }
    }

    private static IEnumerable<DraftCheck> UnmeasuredMembers(List<IGrouping<IndexMonthKey, IndexMember>> months) =>
        from member in months.SelectMany(members => members).DistinctBy(member => (member.Manager, member.Mandate))
        let reason = member.Constituent.Risk.UnmeasuredBecause
        where reason is not null
        let message = $"{member.Manager}'s {member.Mandate} counts in {member.Index.Name}, but its risk cannot be measured. {reason}"
        select Create(CheckKind.UnmeasuredRisk, message, []) with
        {
            Manager = member.Manager,
            Mandate = member.Mandate,
        };

    /// <summary>A mandate is hidden only if another changes in the same month of the same index.</summary>
    private static IEnumerable<DraftCheck> Disclosures(
        IEnumerable<IGrouping<IndexMonthKey, IndexMember>> months,
        ILookup<IndexMonthKey, IndexMember> before
    )
    {
        var revealed =
            from members in months
            let differing = members
                .Concat(before[members.Key])
                .GroupBy(member => (member.Manager, member.Constituent.OriginalKey, member.Return))
                .Where(same => same.Count() == 1)
                .ToList()
            where differing.Count <= 1
            group members.Key.Month by (
                members.Key.Name,
                Member: differing.FirstOrDefault()?.Single() is { } member
                    ? $"{member.Manager}'s {member.Mandate}"
                    : "one mandate"
            );

        return revealed.Select(index =>
            Create(
                CheckKind.Disclosure,
                $"By comparing the two versions of {index.Key.Name}, anyone could work out the return of {index.Key.Member} in {Describe(index)}. "
                    + "The restatement can wait until another mandate changes in the same months.",
                []
            )
        );
    }

    private static IEnumerable<MembershipMove> MovesIn(Quarter quarter, IndexConstituent constituent)
    {
        var (first, last) = (quarter.FirstMonth, quarter.LastMonth);
        var months = constituent
            .MemberMonths(month => month >= first - 1 && month <= last)
            .Select(member => member.Month)
            .ToList();
        for (var month = first; month <= last; month += 1)
        {
            var isMember = months.Contains(month);
            if (isMember != months.Contains(month - 1))
                yield return new MembershipMove(
                    constituent.Manager,
                    constituent.Mandate,
                    month,
                    isMember ? "join" : "leave"
                );
        }
    }

    /// <summary>The members of each month of each index that has enough managers to be published.</summary>
    private List<IGrouping<IndexMonthKey, IndexMember>> PublishedMonths(Func<Month, bool> isChosen) =>
        [
            .. from members in constituents.In(isChosen)
            let minimum = schedule.In(members.Key.Month.Quarter).MinimumManagers
            where members.DistinctBy(member => member.Manager).Take(minimum).Count() == minimum
            orderby members.Key.Currency, members.Key.Category, members.Key.Month
            select members,
        ];

    private IEnumerable<DraftCheck> Concentrations(List<IGrouping<IndexMonthKey, IndexMember>> months)
    {
        var overHalf =
            from members in months
            let weights = IndexWeights.ByManager(
                members.Select(member => member.Manager),
                schedule.In(members.Key.Month.Quarter)
            )
            where weights.Count >= MinManagersForConcentration
            from weight in weights
            where Statistics.RoundForPublication(weight.Value) > 0.5
            group (members.Key.Month, Weight: weight.Value) by (Index: members.Key.Name, Manager: weight.Key);

        foreach (var held in overHalf)
        {
            var message =
                $"{held.Key.Manager} holds up to {held.Max(month => month.Weight):0.0%} of {held.Key.Index} in {Describe(held.Select(month => month.Month))}.";
            yield return Create(CheckKind.Concentration, message, []) with
            {
                Manager = held.Key.Manager,
            };
        }
    }

    /// <summary>Finds each manager that adds two or more mandates to the indices in one month, or takes them out.</summary>
    private IEnumerable<DraftCheck> JointChanges(Quarter quarter)
    {
        var moves = constituents.SelectMany(constituent => MovesIn(quarter, constituent));
        var byManager = moves
            .GroupBy(move => (move.Month, move.Verb, move.Manager), move => move.Mandate)
            .OrderBy(own => own.Key.Month)
            .ThenBy(own => own.Key.Verb, StringComparer.Ordinal);
        foreach (var mandates in byManager.Where(own => own.Count() > 1))
        {
            var (month, verb, manager) = mandates.Key;
            var message =
                $"{mandates.Count()} of {manager}'s mandates {verb} the indices together in {month}: "
                + $"{string.Join(", ", mandates.Order())}.";
            yield return Create(CheckKind.JointChange, message, []) with
            {
                Manager = manager,
            };
        }
    }

    /// <param name="Verb">"join" or "leave".</param>
    private sealed record MembershipMove(string Manager, MandateKey Mandate, Month Month, string Verb);
}
