namespace Mpi.Validation.Domain;

// Rules that compare a row with the manager's earlier files.

/// <summary>Warns when a row changes a return from an earlier file. The new value is used as a correction.</summary>
internal sealed class KnownReturnShouldNotChange() : Rule<ReturnsFile>("correction", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        from rows in file
            .Resent.Where(row => ChangesReturn(file, row))
            .GroupBy(row => (file.Keys.MandateOf(row), file.MonthOf(row)))
        from violation in Grouped(rows, row => new RuleViolation(
            $"The {file.MonthOf(row)} return of {file.Label(row)} changes from "
                + $"{Percent(file.Earlier(row)!.Value.Return)} to {Percent(file.Return(row))}. "
                + "This is treated as a correction. If the change is a mistake, send the old value again.",
            row,
            ReturnColumns.Returns,
            Percent(file.Return(row))
        ))
        select violation;

    private static bool ChangesReturn(ReturnsFile file, int row) =>
        file.Earlier(row) is { } known
        && known.Mandate.Currency == file.MandateOf(row).Currency
        && Math.Abs(known.Return - file.Return(row)) > 0;
}

/// <summary>Warns when a portfolio's month is sent again under another mandate. The month is not moved.</summary>
internal sealed class KnownMonthStaysInItsMandate() : Rule<ReturnsFile>("mandate-changed", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        from rows in file
            .Resent.Where(row => file.Earlier(row)!.Value.Mandate != file.MandateOf(row))
            .GroupBy(row => (Old: file.Earlier(row)!.Value.Mandate, New: file.MandateOf(row)))
        where !file.Context.Register.IsFormerKey(rows.Key.New)
        from violation in Grouped(rows, row => new RuleViolation(
            $"The {file.MonthOf(row)} return of {file.Label(row)} was sent before under {rows.Key.Old}, "
                + "and stays in that mandate"
                + (rows.Key.Old.Currency == rows.Key.New.Currency ? "" : " with its old value")
                + $". To move it to {rows.Key.New}, ask the operator to retract it, and then send it again.",
            row,
            ReturnColumns.Mandate,
            rows.Key.New.Name
        ))
        select violation;
}

/// <summary>
/// Detects a reference that lost its leading zeros. A spreadsheet turns 00123 into 123, which would be treated as a new
/// portfolio and would not count until the next quarter.
/// </summary>
internal sealed class ReferenceShouldKeepItsZeros() : Rule<ReturnsFile>("lost-leading-zeros", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var zeroPadded = file
            .Known.All.Where(known => known.Reference.StartsWith('0'))
            .ToLookup(known => known.Reference.TrimStart('0'), known => known.Reference, Names.Comparer);
        return Grouped(
            from series in file.Series
            where zeroPadded.Count > 0 && series.Known is null && Original(series.Portfolio) is not null
            select series.Rows.Min(),
            row => new RuleViolation(
                $"{file.PortfolioOf(row)} is a new reference, "
                    + $"but looks like {Original(file.PortfolioOf(row))} without its leading zeros. "
                    + "If so, format the column as text, ask the operator to void this file, and send it again.",
                row,
                ReturnColumns.Reference,
                file.PortfolioOf(row)
            )
        );

        string? Original(string reference) =>
            zeroPadded[reference.TrimStart('0')].FirstOrDefault(known => known.Length > reference.Length);
    }
}

/// <summary>
/// Notes that a portfolio added to an existing mandate counts only from the next quarter. See docs/methodology.md,
/// "Portfolios and mandates".
/// </summary>
internal sealed class NewPortfolioCountsFromNextQuarter() : Rule<ReturnsFile>("new-portfolio", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        Grouped(Newcomers(file), row => new RuleViolation(
            $"{file.Label(row)} is a new portfolio, and counts from {file.Quarter + 1}.",
            row,
            ReturnColumns.Reference
        ));

    /// <summary>The last row of each portfolio that joins a mandate taken on in an earlier quarter.</summary>
    public static IEnumerable<int> Newcomers(ReturnsFile file)
    {
        var established = file
            .History.TakeOns.Where(takeOn => takeOn.Quarter < file.Quarter)
            .Select(takeOn => takeOn.Mandate)
            .ToHashSet();
        return from series in file.Series
            where established.Count > 0 && series.Known is null && established.Contains(file.MandateOf(series.LastRow))
            select series.LastRow;
    }
}
