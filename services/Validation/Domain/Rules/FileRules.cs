namespace Mpi.Validation.Domain;

// Warnings about the file as a whole.

internal sealed class FileShouldBeOnTime() : Rule<SentFile>("late-file", Severity.Warning)
{
    /// <remarks>A take-on file has no deadline, and a correction is not late.</remarks>
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        file.Quarter > file.History.LatestQuarter
        && file.File.Overdue is { } deadline
        && file.Quarter <= deadline.Quarter
            ?
            [
                new RuleViolation(
                    $"The file for {file.Quarter} came on {file.Today:d MMMM yyyy}, after its deadline"
                        + (file.Quarter == deadline.Quarter ? $" of {deadline.Day:d MMMM yyyy}" : "")
                        + ". If the quarter has been published, it will be restated."
                ),
            ]
            : [];
}

internal sealed class ColumnsShouldBeKnown() : Rule<SentFile>("unknown-column", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        file.Table.UnknownColumns.Select(column => new RuleViolation(
            $"The column \"{column.Name}\" is not in the template, and is ignored. Check its spelling.",
            Value: column.Name
        )
        {
            Line = column.Line,
        });
}
