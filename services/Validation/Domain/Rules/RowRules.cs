using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Rules that judge a row as a whole, or against another for the same portfolio and month.

internal sealed class AllocationMustTotal100() : Rule<Submission>("allocation-total", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        Check(file.Assets, "asset").Concat(Check(file.Currencies, "currency"));

    private static IEnumerable<RuleViolation> Check(AllocationColumns breakdown, string kind) =>
        from rows in breakdown
            .UnusualRows.Where(row =>
                breakdown.Total(row) is { } total && !double.IsNaN(total) && !AllocationColumns.IsWhole(total)
            )
            .GroupBy(row => Percent(breakdown.Total(row)!.Value))
        from remark in Grouped(rows, row => new RuleViolation(
            $"The {kind} allocation totals {rows.Key}. Make it total from 99% to 101%, or leave all its cells blank.",
            row,
            new Column($"Total {kind} allocation", ColumnKind.Number),
            rows.Key
        ))
        select remark;
}

internal sealed class RowsMustNotConflict() : Rule<Submission>("conflicting-rows", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        from repeats in file.Repeats.GroupBy(repeat => repeat.First, repeat => repeat.Later)
        let standards = Standards(file, [repeats.Key, .. repeats])
        from later in repeats
        from remark in standards
            .Where(first => first < later)
            .Select(first => Conflict(file, first, later))
            .OfType<RuleViolation>()
            .Take(1)
        select remark;

    public static RuleViolation? Conflict(Submission file, int first, int later)
    {
        if (file.Placement.MandateOf(first) != file.Placement.MandateOf(later))
            return Remark(
                $"in {file.MandateOf(later)}",
                $"in {file.MandateOf(first)}",
                AppendixA.Mandate,
                file.MandateOf(later).Name
            );
        if (Math.Abs(file.Return(first) - file.Return(later)) > 0)
            return Remark(Exact(later), Exact(first), AppendixA.Returns, Exact(later));

        // Only a quarter's last allocation is used, so only there would it matter which row was believed.
        return
            file.MonthOf(first) == file.MonthOf(first).Quarter.LastMonth
            && new[] { file.Assets, file.Currencies }.FirstOrDefault(Differs) is { } breakdown
            ? Remark("with one allocation", "with another", breakdown.FirstColumn!, null)
            : null;

        string Exact(int row) => $"{file.Return(row) * 100:G15}%";

        bool Differs(AllocationColumns weights) =>
            (weights.Weights(first), weights.Weights(later)) is ({ } one, { } other) && !one.SequenceEqual(other);

        RuleViolation Remark(string here, string there, Column column, string? value) =>
            new(
                $"{file.MonthOf(later)} of {file.Label(later)} is {here} here, and {there} at {LineOf(file, first)}. Delete the wrong row.",
                later,
                column,
                value
            );
    }

    /// <summary>The rows that the rest must agree with: the first, and the first to give each kind of allocation.</summary>
    private static int[] Standards(Submission file, int[] rows) =>
        [
            .. new[] { file.Assets, file.Currencies }
                .Select(weights => rows.FirstOrDefault(row => weights.Total(row) is not null, rows[0]))
                .Prepend(rows[0])
                .Distinct(),
        ];
}

internal sealed class RowShouldNotRepeat() : Rule<Submission>("repeated-row", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var firsts = file
            .Repeats.Where(repeat => RowsMustNotConflict.Conflict(file, repeat.First, repeat.Later) is null)
            .ToDictionary(repeat => repeat.Later, repeat => repeat.First);
        return Grouped(firsts.Keys, row => new RuleViolation(
            $"The row repeats {LineOf(file, firsts[row])}. It is counted once; delete it.",
            row
        ));
    }
}

internal sealed class SummaryShouldNotStandBesidePortfolios()
    : Rule<Submission>("summary-beside-portfolios", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        if (!file.Series.Exists(series => SummarySeries.Is(series.Portfolio)))
            return [];

        var kinds = file.Series.ToLookup(series => SummarySeries.Is(series.Portfolio), series => series.Rows);
        var covered = kinds[false].SelectMany(rows => rows).Select(Key).ToHashSet();
        return kinds[true]
            .SelectMany(rows =>
                Grouped(rows.Where(row => covered.Contains(Key(row))), row => new RuleViolation(
                    $"{file.MandateOf(row)} has both portfolios and a row with no reference for {file.MonthOf(row)}. The portfolios are used. "
                        + "Delete the row, or give it its reference.",
                    row,
                    AppendixA.Reference
                ))
            );

        (int, Month) Key(int row) => (file.Placement.MandateOf(row), file.MonthOf(row));
    }
}
