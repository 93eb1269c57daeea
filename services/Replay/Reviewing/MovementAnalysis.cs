using Mpi.Performance;
using Mpi.Publication.Domain;

namespace Mpi.Replay;

/// <summary>A monthly return or an allocation that a draft adds or changes.</summary>
/// <param name="Figure">The name that <see cref="RestatedFigure"/> gives it.</param>
internal sealed record ChangedFigure(IndexMonthKey Index, string Figure, double? Before, double? After)
{
    public const string MonthlyReturn = "return";
    public const string AllocationSuffix = " weight";

    public bool IsReturn => Figure == MonthlyReturn;

    /// <summary>The size of a change, for sorting. A figure that appears or is withdrawn counts as the largest.</summary>
    public static double SizeOf(RestatedFigure change) =>
        Math.Abs((change.New - change.Old) ?? double.PositiveInfinity);
}

/// <summary>
/// Finds the mandates and the rows that moved a figure. A mandate's effect is the draft's figure, less what the figure
/// would be if that mandate alone had not changed.
/// </summary>
/// <remarks>
/// The effects of corrected returns add up to the figure's change. When several mandates join or leave, each one also
/// changes the weight of the others, so the sum is only close to it.
/// </remarks>
/// <param name="published">Null for a new quarter, in which every member is new to the figure.</param>
internal sealed class MovementAnalysis(IndexComposition draft, IndexComposition? published)
{
    private const int MaxMandates = 5;
    private const int MaxRows = 5;

    public FigureMovement Analyse(ChangedFigure figure)
    {
        var before = ValuesIn(published, figure);
        var after = ValuesIn(draft, figure);
        var changed = after
            .Keys.Union(before.Keys)
            .Select(member => Compare(member, figure, before, after))
            .OfType<MandateMovement>()
            .OrderByDescending(movement => Math.Abs(movement.Effect ?? 0))
            .ToList();
        var largest = changed
            .Take(MaxMandates)
            .Select(movement => figure.IsReturn ? WithRows(movement, figure) : movement)
            .Select(movement => movement with { Mandate = draft.CurrentKey(movement.Manager, movement.Mandate) });

        var (currency, category, month) = figure.Index;
        var others = Math.Max(0, changed.Count - MaxMandates);
        return new FigureMovement(
            currency,
            category,
            figure.Figure,
            month,
            [.. largest],
            others,
            figure.Before,
            figure.After
        );
    }

    private static Dictionary<Member, double> ValuesIn(IndexComposition? composition, ChangedFigure figure)
    {
        var values = new Dictionary<Member, double>();
        foreach (var member in composition?.MembersOf(figure.Index) ?? [])
        {
            if ((figure.IsReturn ? member.Return : AllocationOf(member, figure)) is { } value)
                values[new Member(member.Manager, member.Constituent.OriginalKey)] = value;
        }

        return values;
    }

    /// <returns>Null if the member did not report that kind of allocation.</returns>
    private static double? AllocationOf(IndexMember member, ChangedFigure figure)
    {
        var allocation = member.Constituent.Returns.Months.First(month => month.Month == member.Month).Allocation;
        var name = figure.Figure[..^ChangedFigure.AllocationSuffix.Length];
        return Allocation.AssetClasses.Contains(name)
            ? allocation?.Assets?[Allocation.AssetClasses.IndexOf(name)]
            : allocation?.Currencies?[Allocation.CurrencyClasses.IndexOf(name)];
    }

    /// <returns>Null if the member's value has not changed.</returns>
    private MandateMovement? Compare(
        Member member,
        ChangedFigure figure,
        Dictionary<Member, double> before,
        Dictionary<Member, double> after
    )
    {
        double? oldValue = before.TryGetValue(member, out var value) ? value : null;
        double? newValue = after.TryGetValue(member, out value) ? value : null;
        if (oldValue == newValue)
            return null;

        var withoutChange = new Dictionary<Member, double>(after);
        if (oldValue is { } restored)
            withoutChange[member] = restored;
        else
            withoutChange.Remove(member);

        var difference = Mean(after, figure) - Mean(withoutChange, figure);
        double? effect = difference is { } exact ? Statistics.RoundForPublication(exact) : null;
        return new MandateMovement(member.Manager, member.Mandate, Rows: [], OtherRows: 0, oldValue, newValue, effect);
    }

    /// <summary>Averages as the index does: returns by the methodology's weights, and allocations equally.</summary>
    private double? Mean(Dictionary<Member, double> values, ChangedFigure figure)
    {
        if (values.Count == 0)
            return null;
        if (!figure.IsReturn)
            return Statistics.Mean(values.Values);

        var methodology = draft.Methodology.In(figure.Index.Month.Quarter);
        var weights = IndexWeights.ByManager(values.Keys.Select(member => member.Manager), methodology);
        var byManager = values.GroupBy(pair => pair.Key.Manager, pair => pair.Value);
        return Statistics.WeightedMean(byManager.Select(returns => (Statistics.Mean(returns), weights[returns.Key])));
    }

    private MandateMovement WithRows(MandateMovement movement, ChangedFigure figure)
    {
        var (manager, mandate, month) = (movement.Manager, movement.Mandate, figure.Index.Month);
        var before = movement.Before is null ? [] : published!.CountedRows(manager, mandate, month);
        var after = movement.After is null ? [] : draft.CountedRows(manager, mandate, month);

        // A row that is added or removed is ranked by its distance from the index's return.
        var indexReturn = figure.Before ?? figure.After ?? 0;
        var changed = after
            .Keys.Union(before.Keys, Names.Comparer)
            .Select(portfolio => new RowMovement(
                portfolio,
                before.GetValueOrDefault(portfolio),
                after.GetValueOrDefault(portfolio)
            ))
            .Where(row => row.Before?.Return != row.After?.Return)
            .OrderByDescending(row =>
                Math.Abs((row.After?.Return ?? indexReturn) - (row.Before?.Return ?? indexReturn))
            )
            .ToList();
        return movement with { Rows = [.. changed.Take(MaxRows)], OtherRows = Math.Max(0, changed.Count - MaxRows) };
    }

    /// <param name="Mandate">Its original key, which is the same before and after a rename.</param>
    private sealed record Member(string Manager, MandateKey Mandate);
}
