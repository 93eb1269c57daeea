namespace Mpi.FileReading;

/// <summary>Collects the faults of a file, the guesses made, and the sentences that say how it was read.</summary>
internal sealed class ReadingLog
{
    public const int MaxFaultsPerRule = 1_000;
    private const int MaxConventions = 200;
    private const int MaxAssumptionsPerRule = 20_000;

    private readonly List<(int PartOrder, TableFault Fault)> faults = [];
    private readonly Dictionary<string, int> countByRule = [];
    private readonly Dictionary<string, int> unlistedByRule = [];
    private readonly List<TableAssumption> assumptions = [];
    private readonly Dictionary<string, int> assumptionsByRule = [];
    private readonly List<string> conventions = [];
    private int partOrder;

    /// <summary>The ZIP entry or sheet that is being read.</summary>
    public string Part
    {
        get;
        set
        {
            field = MessageText.Masked(value);
            partOrder++;
        }
    } = "";

    public bool HasFaults => faults.Count > 0;

    public IReadOnlyList<TableFault> Faults =>
        [.. faults.OrderBy(f => f.PartOrder).ThenBy(f => f.Fault.Line).Select(f => f.Fault)];

    public IReadOnlyDictionary<string, int> UnlistedFaults => unlistedByRule;

    public IReadOnlyList<TableAssumption> Assumptions => assumptions;

    public IReadOnlyList<string> Conventions =>
        [
            .. conventions,
            .. countByRule
                .Keys.Where(IsFull)
                .Select(rule => $"Only the first {MaxFaultsPerRule:N0} faults of the kind '{rule}' are listed."),
        ];

    /// <summary>Whether as many faults of the rule are listed as can be.</summary>
    public bool IsFull(string rule) => countByRule.GetValueOrDefault(rule) >= MaxFaultsPerRule;

    /// <summary>Counts a fault as unlisted if its rule is full, which saves the caller from wording it.</summary>
    /// <returns>False when the fault was not counted, and must be added.</returns>
    public bool CountIfFull(string rule)
    {
        if (!IsFull(rule))
            return false;

        CountUnlisted(rule, 1);
        return true;
    }

    public void CountUnlisted(string rule, int count)
    {
        if (count > 0)
            unlistedByRule[rule] = unlistedByRule.GetValueOrDefault(rule) + count;
    }

    public void Fault(string rule, int? line, string? column, string? value, string message)
    {
        var excerpt = value is null ? null : MessageText.Printable(MessageText.Excerpt(value));
        Add(new TableFault(rule, Part, line, column, excerpt, MessageText.Printable(message)));
    }

    public void Add(TableFault fault)
    {
        if (CountIfFull(fault.Rule))
            return;

        countByRule[fault.Rule] = countByRule.GetValueOrDefault(fault.Rule) + 1;
        faults.Add((partOrder, fault));
    }

    public void Assume(string rule, bool isDoubtful, int? line, string? column, string message)
    {
        var count = assumptionsByRule.GetValueOrDefault(rule);
        if (count == MaxAssumptionsPerRule)
            return;

        assumptionsByRule[rule] = count + 1;
        assumptions.Add(new TableAssumption(rule, isDoubtful, Part, line, column, MessageText.Printable(message)));
    }

    public void Note(string sentence)
    {
        var note = MessageText.Printable(Part.Length == 0 ? sentence : $"{Part}: {sentence}");
        if (conventions.Count < MaxConventions && !conventions.Contains(note))
            conventions.Add(note);
    }
}
