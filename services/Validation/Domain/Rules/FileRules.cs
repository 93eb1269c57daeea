namespace Mpi.Validation.Domain;

// Warnings about the file as a whole.

internal sealed class FileShouldBeOnTime() : Rule<SubmittedFile>("late-file", Severity.Warning)
{
    /// <remarks>A manager's first file has no deadline, and a correction of an earlier quarter is never late.</remarks>
    public override IEnumerable<RuleViolation> Check(SubmittedFile file)
    {
        var isNewQuarter = file.Quarter > file.History.LatestQuarter;
        if (isNewQuarter && file.File.Overdue is { } deadline && file.Quarter <= deadline.Quarter)
        {
            yield return new RuleViolation(
                $"The file for {file.Quarter} was received on {file.Today:d MMMM yyyy}, after its deadline"
                    + (file.Quarter == deadline.Quarter ? $" of {deadline.Day:d MMMM yyyy}" : "")
                    + ". If the quarter has been published, it will be restated."
            );
        }
    }
}

internal sealed class ColumnsShouldBeKnown() : Rule<SubmittedFile>("unknown-column", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        file.Table.UnknownColumns.Select(column => new RuleViolation(
            $"The column \"{column.Name}\" is not in the template, and is ignored. Check its spelling.",
            Value: column.Name
        )
        {
            Line = column.Line,
        });
}
