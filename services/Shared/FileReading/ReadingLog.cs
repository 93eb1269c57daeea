namespace Mpi.FileReading;

/// <summary>
/// Collects what is reported about a file: faults (errors), assumptions (guesses that could change a figure) and
/// conventions (notes on how it was read). Each list is capped, so that a bad file cannot exhaust memory.
/// </summary>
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
                .Select(rule => $"Only the first {MaxFaultsPerRule:N0} errors of the kind '{rule}' are listed."),
        ];

    /// <summary>Whether the rule has reached <see cref="MaxFaultsPerRule"/>. Further faults are only counted.</summary>
    public bool IsFull(string rule) => countByRule.GetValueOrDefault(rule) >= MaxFaultsPerRule;

    /// <summary>
    /// If the rule has reached its cap, counts one more unlisted fault. Call this first to avoid formatting a message
    /// that would be discarded.
    /// </summary>
    /// <returns>False if nothing was counted, in which case the caller must add the fault.</returns>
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
