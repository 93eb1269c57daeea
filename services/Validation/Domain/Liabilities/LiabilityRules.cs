namespace Mpi.Validation.Domain;

/// <summary>
/// Benchmark returns and hedge ratios must be in range, and rows for the same scheme and month must agree.
/// </summary>
internal sealed class SchemeBenchmarksMustBeSound() : Rule<LiabilityFile>("unsound-benchmark", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(LiabilityFile file)
    {
        if (file.DetectedUnit.RefusalReason is not null)
        {
            const string RefusalReason = "The returns could be fractions or percentages. Write a % sign after each.";
            return [new RuleViolation(RefusalReason, file.DetectedUnit.FirstBareRow, LiabilityFile.Liability)];
        }

        return from rows in file.Rows.GroupBy(row => (row.Read.Reference, row.Read.Month))
            from row in rows
            let violation = InvalidValue(row.Read) ?? Conflict(file, row.Read, rows.First())
            where violation is not null
            select violation with
            {
                Row = row.Row,
            };
    }

    private static RuleViolation? Conflict(
        LiabilityFile file,
        SchemeBenchmark benchmark,
        (int Row, SchemeBenchmark Read) first
    )
    {
        if (benchmark == first.Read)
            return null;

        return new RuleViolation(
            $"{benchmark.Reference} has different figures for {benchmark.Month} at {LineOf(file, first.Row)}. "
                + "Delete the wrong row.",
            Column: LiabilityFile.Liability
        );
    }

    private static RuleViolation? InvalidValue(SchemeBenchmark benchmark) =>
        benchmark switch
        {
            { Liability: <= -0.99 or > 10 } => new(
                "The return is outside the plausible range. Check whether its unit is a fraction or a percentage.",
                Column: LiabilityFile.Liability
            ),
            { Cash: double.NaN } => new(
                "This return has no % sign, but the liability returns do. Write them all in the same format.",
                Column: LiabilityFile.Cash
            ),
            { Cash: <= -0.99 or > 1 } => new(
                "The return is outside the plausible range. Check whether its unit is a fraction or a percentage.",
                Column: LiabilityFile.Cash
            ),
            { HedgeRatio: < 0 or > 1 } => new(
                "The hedge ratio is out of range. Write a value from 0% to 100%.",
                Column: LiabilityFile.HedgeRatio
            ),
            { HedgeRatio: not null, Cash: null } => new(
                "This row has a hedge ratio but no Cash Return. Fill in the month's Cash Return.",
                Column: LiabilityFile.Cash
            ),
            _ => null,
        };
}
