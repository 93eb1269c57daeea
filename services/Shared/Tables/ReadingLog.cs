namespace Mpi.Tables;

/// <summary>Collects the faults of a file and the sentences that say how it was read.</summary>
internal sealed class ReadingLog
{
    public const int MaxFaultsPerRule = 1_000;
    private const int MaxConventions = 200;

    private readonly List<(int PartOrder, TableFault Fault)> faults = [];
    private readonly Dictionary<string, int> countByRule = [];
    private readonly List<string> conventions = [];
    private int partOrder;

    /// <summary>The ZIP entry or sheet that is being read.</summary>
    public string Part
    {
        get;
        set
        {
            field = Wording.Printable(value);
            partOrder++;
        }
    } = "";

    public bool HasFaults => faults.Count > 0;

    public IReadOnlyList<TableFault> Faults => [.. faults.OrderBy(f => f.PartOrder).ThenBy(f => f.Fault.Line).Select(f => f.Fault)];

    public IReadOnlyList<string> Conventions =>
    [
        .. conventions,
        .. countByRule.Keys.Where(IsFull).Select(rule => $"Only the first {MaxFaultsPerRule:N0} faults of the kind '{rule}' are listed."),
    ];

    /// <summary>Lets a caller save the cost of wording a fault that would be dropped.</summary>
    public bool IsFull(string rule) => countByRule.GetValueOrDefault(rule) >= MaxFaultsPerRule;

    public void Fault(string rule, int? line, string? column, string? value, string message) =>
        Add(new TableFault(rule, Part, line, column, value is null ? null : Wording.Excerpt(value), Wording.Printable(message)));

    public void Add(TableFault fault)
    {
        if (IsFull(fault.Rule))
            return;

        countByRule[fault.Rule] = countByRule.GetValueOrDefault(fault.Rule) + 1;
        faults.Add((partOrder, fault));
    }

    public void Note(string sentence)
    {
        var note = Wording.Printable(Part.Length == 0 ? sentence : $"{Part}: {sentence}");
        if (conventions.Count < MaxConventions && !conventions.Contains(note))
            conventions.Add(note);
    }
}
