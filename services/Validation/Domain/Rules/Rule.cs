using Mpi.FileReading;

namespace Mpi.Validation.Domain;

/// <summary>
/// A problem that a rule found. <see cref="Validator"/> turns it into a <see cref="Finding"/> by adding the rule's code
/// and the position in the file.
/// </summary>
/// <param name="Row">The zero-based index of the data row, which is not its line number.</param>
internal sealed record RuleViolation(string Message, int? Row = null, Column? Column = null, string? Value = null)
{
    /// <summary>The line number, for a problem that is not in a data row.</summary>
    public int? Line { get; init; }
}

/// <summary>
/// A validation rule. It reports every violation and never throws, because a manager needs all the findings at once.
/// See docs/file-format.md, "Rules".
/// </summary>
/// <remarks>
/// Messages are stored in the file's report, which is identified by its hash. Rewording one changes that hash when a
/// file is validated again, and a changed report leads to a new receipt.
/// </remarks>
internal abstract class Rule(string code, Severity severity)
{
    private const int MaxListedIndividually = 10;

    public string Code => code;
    public Severity Severity => severity;

    /// <summary>Whether a violation of this rule could mean that the upload was truncated.</summary>
    public virtual bool SuggestsTruncation(SubmittedFile file) => false;

    /// <summary>
    /// Whether the rows of a file that breaks this rule are still usable. If so, the error becomes a warning for a file
    /// that an earlier engine accepted.
    /// </summary>
    public virtual bool CanBeWaived => false;

    public abstract IEnumerable<RuleViolation> Apply(SubmittedFile file);

    protected static string Percent(double fraction) => $"{fraction * 100:0.####}%";

    /// <summary>Describes a row's position for a message, such as "line 4".</summary>
    protected static string LineOf(SubmittedFile file, int row) =>
        file.Table.Parts.Count > 1
            ? $"{file.Table.Parts[file.Table.PartOf(row)]}, line {file.Table.LineOf(row)}"
            : $"line {file.Table.LineOf(row)}";

    /// <summary>
    /// Reports one violation for each row or, if there are many rows, one at the first that counts the rest.
    /// </summary>
    protected static IEnumerable<RuleViolation> Grouped(IEnumerable<int> rows, Func<int, RuleViolation> createViolation)
    {
        List<int> all = [.. rows];
        if (all.Count <= MaxListedIndividually)
            return all.Select(createViolation);

        var first = createViolation(all.Min());
        return [first with { Message = $"{first.Message} The same applies to {all.Count - 1:N0} more rows." }];
    }

    /// <summary>
    /// Checks each distinct value of a text column once, and reports the rows that hold an invalid one.
    /// </summary>
    /// <param name="errorFor">Returns the message for an invalid value, or null.</param>
    protected static IEnumerable<RuleViolation> EachValue(
        SubmittedFile file,
        Column column,
        Func<string, string?> errorFor
    )
    {
        var text = file.Table.Text(column);
        var errors = text?.Values.Select(errorFor).ToArray() ?? [];
        if (text is null || Array.TrueForAll(errors, message => message is null))
            return [];

        return file
            .AllRows.Where(row => text.CodeOf(row) >= 0 && errors[text.CodeOf(row)] is not null)
            .GroupBy(text.CodeOf)
            .SelectMany(rows =>
                Grouped(rows, row => new RuleViolation(errors[rows.Key]!, row, column, text.Values[rows.Key]))
            );
    }

    /// <summary>
    /// Checks each distinct date once. It is skipped when all rows are placed, because their dates are then valid.
    /// </summary>
    /// <param name="errorFor">Returns the message for an invalid date, or null.</param>
    protected static IEnumerable<RuleViolation> EachDate(SubmittedFile file, Func<DateOnly, string?> errorFor)
    {
        if (file.AllPlaced || file.Table.Dates(file.DateColumn) is not { } dates)
            return [];

        return from rows in file.AllRows.Where(row => dates[row] is not null).GroupBy(row => dates[row]!.Value)
            let message = errorFor(rows.Key)
            where message is not null
            from violation in Grouped(rows, row => new RuleViolation(
                message,
                row,
                file.DateColumn,
                $"{rows.Key:dd/MM/yyyy}"
            ))
            select violation;
    }
}

/// <summary>A rule that applies to one kind of file and ignores the others.</summary>
internal abstract class Rule<TFile>(string code, Severity severity) : Rule(code, severity)
    where TFile : SubmittedFile
{
    public override IEnumerable<RuleViolation> Apply(SubmittedFile file) =>
        file is TFile typedFile ? Check(typedFile) : [];

    public abstract IEnumerable<RuleViolation> Check(TFile file);
}
