using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Rules that check a whole row, or compare it with another row for the same portfolio and month.

internal sealed class AllocationMustTotal100() : Rule<ReturnsFile>("allocation-total", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        Check(file.Assets, "asset").Concat(Check(file.Currencies, "currency"));

    private static IEnumerable<RuleViolation> Check(AllocationColumns allocation, string kind) =>
        from rows in allocation
            .UnusualRows.Where(row =>
                allocation.Total(row) is { } total && !double.IsNaN(total) && !AllocationColumns.IsNear100Percent(total)
            )
            .GroupBy(row => Percent(allocation.Total(row)!.Value))
        from violation in Grouped(rows, row => new RuleViolation(
            $"The {kind} allocation totals {rows.Key}. "
                + "Correct it so that it totals between 99% and 101%, or leave all its cells blank.",
            row,
            new Column($"Total {kind} allocation", ColumnKind.Number),
            rows.Key
        ))
        select violation;
}

/// <summary>Rows for the same portfolio and month must agree on the mandate, the return and the allocations.</summary>
internal sealed class RowsMustNotConflict() : Rule<ReturnsFile>("conflicting-rows", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        from repeats in file.Repeats.GroupBy(repeat => repeat.First, repeat => repeat.Later)
        let referenceRows = ReferenceRows(file, [repeats.Key, .. repeats])
        from later in repeats
        from violation in referenceRows
            .Where(first => first < later)
            .Select(first => Conflict(file, first, later))
            .OfType<RuleViolation>()
            .Take(1)
        select violation;

    /// <returns>The first disagreement between the two rows, or null if they agree.</returns>
    public static RuleViolation? Conflict(ReturnsFile file, int first, int later)
    {
        if (file.Keys.MandateOf(first) != file.Keys.MandateOf(later))
            return Violation(
                $"in {file.MandateOf(later)}",
                $"in {file.MandateOf(first)}",
                ReturnColumns.Mandate,
                file.MandateOf(later).Name
            );
        if (Math.Abs(file.Return(first) - file.Return(later)) > 0)
            return Violation(FormatReturn(later), FormatReturn(first), ReturnColumns.Returns, FormatReturn(later));

        // Only the allocation of a quarter's last month is used, so a difference in another month does not matter.
        if (file.MonthOf(first) != file.MonthOf(first).Quarter.LastMonth)
            return null;

        var allocation = new[] { file.Assets, file.Currencies }.FirstOrDefault(Differs);
        return allocation is null
            ? null
            : Violation("with one allocation", "with another", allocation.FirstColumn!, null);

        string FormatReturn(int row) => $"{file.Return(row) * 100:G15}%";

        bool Differs(AllocationColumns weights) =>
            (weights.Weights(first), weights.Weights(later)) is ({ } one, { } other) && !one.SequenceEqual(other);

        RuleViolation Violation(string here, string there, Column column, string? value) =>
            new(
                $"The {file.MonthOf(later)} return of {file.Label(later)} is given {here} here, "
                    + $"but {there} at {LineOf(file, first)}. Delete the wrong row.",
                later,
                column,
                value
            );
    }

    /// <summary>
    /// The rows that the others must agree with: the first row, and the first to give each kind of allocation.
    /// </summary>
    private static int[] ReferenceRows(ReturnsFile file, int[] rows) =>
        [
            .. new[] { file.Assets, file.Currencies }
                .Select(weights => rows.FirstOrDefault(row => weights.Total(row) is not null, rows[0]))
                .Prepend(rows[0])
                .Distinct(),
        ];
}

/// <summary>Warns of a duplicate row that agrees with the first. It is counted once.</summary>
internal sealed class RowShouldNotRepeat() : Rule<ReturnsFile>("repeated-row", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var firstRowOf = file
            .Repeats.Where(repeat => RowsMustNotConflict.Conflict(file, repeat.First, repeat.Later) is null)
            .ToDictionary(repeat => repeat.Later, repeat => repeat.First);
        return Grouped(firstRowOf.Keys, row => new RuleViolation(
            $"The row repeats {LineOf(file, firstRowOf[row])}. It is counted once. Delete the duplicate.",
            row
        ));
    }
}

/// <summary>Warns when a mandate's month has both portfolio rows and a summary row (one with no reference).</summary>
internal sealed class SummaryShouldNotOverlapPortfolios()
    : Rule<ReturnsFile>("summary-beside-portfolios", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        if (!file.Series.Exists(series => SummarySeries.IsSummary(series.Portfolio)))
            return [];

        var rowsByIsSummary = file.Series.ToLookup(
            series => SummarySeries.IsSummary(series.Portfolio),
            series => series.Rows
        );
        var covered = rowsByIsSummary[false].SelectMany(rows => rows).Select(Key).ToHashSet();
        return rowsByIsSummary[true]
            .SelectMany(rows =>
                Grouped(rows.Where(row => covered.Contains(Key(row))), row => new RuleViolation(
                    $"{file.MandateOf(row)} has both portfolio rows and a row with no reference for "
                        + $"{file.MonthOf(row)}. Only the portfolio rows are used. "
                        + "Delete this row, or fill in its reference.",
                    row,
                    ReturnColumns.Reference
                ))
            );

        (int, Month) Key(int row) => (file.Keys.MandateOf(row), file.MonthOf(row));
    }
}
