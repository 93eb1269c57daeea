using Mpi.FileReading;

namespace Mpi.Validation.Domain;

/// <summary>What a rule has to say, before it is given its rule's name and its place in the file.</summary>
internal sealed record RuleViolation(string Message, int? Row = null, Column? Column = null, string? Value = null)
{
    /// <summary>For a remark about a line that is not a data row.</summary>
    public int? Line { get; init; }
}

/// <summary>One named rule. It reports all that it finds and never throws, since a manager needs every finding at once.</summary>
internal abstract class Rule(string code, Severity severity)
{
    private const int MostListedSingly = 10;

    public string Code => code;
    public Severity Severity => severity;

    /// <summary>Whether what it finds is what an upload that was cut short would look like.</summary>
    public virtual bool SuggestsCutIn(SentFile file) => false;

    /// <summary>Whether the rows of a file that breaks it can still be used, as they are if an earlier engine accepted it.</summary>
    public virtual bool CanBeWaived => false;

    public abstract IEnumerable<RuleViolation> Apply(SentFile file);

    protected static string Percent(double fraction) => $"{fraction * 100:0.####}%";

    protected static string LineOf(SentFile file, int row) =>
        file.Table.Parts.Count > 1
            ? $"{file.Table.Parts[file.Table.PartOf(row)]}, line {file.Table.LineOf(row)}"
            : $"line {file.Table.LineOf(row)}";

    /// <summary>A remark for each row, or one at the first row of them all when there are many.</summary>
    protected static IEnumerable<RuleViolation> Grouped(IEnumerable<int> rows, Func<int, RuleViolation> remark)
    {
        List<int> all = [.. rows];
        if (all.Count <= MostListedSingly)
            return all.Select(remark);

        var first = remark(all.Min());
        return [first with { Message = $"{first.Message} The same goes for {all.Count - 1:N0} more rows." }];
    }

    /// <summary>Judges each of a column's distinct values once.</summary>
    protected static IEnumerable<RuleViolation> EachValue(SentFile file, Column column, Func<string, string?> fault)
    {
        var text = file.Table.Text(column);
        var faults = text?.Values.Select(fault).ToArray() ?? [];
        return text is null || Array.TrueForAll(faults, message => message is null)
            ? []
            : file
                .AllRows.Where(row => text.CodeOf(row) >= 0 && faults[text.CodeOf(row)] is not null)
                .GroupBy(text.CodeOf)
                .SelectMany(rows =>
                    Grouped(rows, row => new RuleViolation(faults[rows.Key]!, row, column, text.Values[rows.Key]))
                );
    }

    /// <summary>Judges each distinct date once.</summary>
    protected static IEnumerable<RuleViolation> EachDate(SentFile file, Func<DateOnly, string?> fault)
    {
        if (file.AllPlaced || file.Table.Dates(file.Dated) is not { } dates)
            return [];

        return from rows in file.AllRows.Where(row => dates[row] is not null).GroupBy(row => dates[row]!.Value)
            let message = fault(rows.Key)
            where message is not null
            from remark in Grouped(rows, row => new RuleViolation(message, row, file.Dated, $"{rows.Key:dd/MM/yyyy}"))
            select remark;
    }
}

/// <summary>A rule about one kind of file. It has nothing to say of the others.</summary>
internal abstract class Rule<TFile>(string code, Severity severity) : Rule(code, severity)
    where TFile : SentFile
{
    public override IEnumerable<RuleViolation> Apply(SentFile file) => file is TFile ofItsKind ? Check(ofItsKind) : [];

    public abstract IEnumerable<RuleViolation> Check(TFile file);
}
