namespace Mpi.Validation.Domain;

// Rules that compare a row with what earlier files said.

internal sealed class KnownReturnShouldNotChange() : Rule<Submission>("correction", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        from rows in file
            .Resent.Where(row => Corrects(file, row))
            .GroupBy(row => (file.Placement.MandateOf(row), file.MonthOf(row)))
        from remark in Grouped(rows, row => new RuleViolation(
            $"{file.MonthOf(row)} of {file.Label(row)} changes from {Percent(file.Earlier(row)!.Value.Return)} "
                + $"to {Percent(file.Return(row))}. "
                + "It is taken as a correction. If it is not one, send the old value again.",
            row,
            AppendixA.Returns,
            Percent(file.Return(row))
        ))
        select remark;

    private static bool Corrects(Submission file, int row) =>
        file.Earlier(row) is { } known
        && known.Mandate.Currency == file.MandateOf(row).Currency
        && Math.Abs(known.Return - file.Return(row)) > 0;
}

internal sealed class KnownMonthStaysInItsMandate() : Rule<Submission>("mandate-changed", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        from rows in file
            .Resent.Where(row => file.Earlier(row)!.Value.Mandate != file.MandateOf(row))
            .GroupBy(row => (Old: file.Earlier(row)!.Value.Mandate, New: file.MandateOf(row)))
        from remark in Grouped(rows, row => new RuleViolation(
            $"{file.MonthOf(row)} of {file.Label(row)} was sent before under {rows.Key.Old}, and stays there"
                + (rows.Key.Old.Currency == rows.Key.New.Currency ? "" : " with its old return")
                + $". To put it in {rows.Key.New}, ask the operator to retract it, and send it again.",
            row,
            AppendixA.Mandate,
            rows.Key.New.Name
        ))
        select remark;
}

/// <summary>A spreadsheet turns 00123 into 123, which would start a new portfolio and lose it a quarter.</summary>
internal sealed class ReferenceShouldKeepItsZeros() : Rule<Submission>("lost-leading-zeros", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var padded = file
            .Known.All.Where(known => known.Reference.StartsWith('0'))
            .ToLookup(known => known.Reference.TrimStart('0'), known => known.Reference, Names.Comparer);
        return Grouped(
            from series in file.Series
            where padded.Count > 0 && series.Known is null && Original(series.Portfolio) is not null
            select series.Rows.Min(),
            row => new RuleViolation(
                $"{file.PortfolioOf(row)} is new, and looks like {Original(file.PortfolioOf(row))} without its leading zeros. If so, "
                    + "format the column as text, ask the operator to void this file, and send it again.",
                row,
                AppendixA.Reference,
                file.PortfolioOf(row)
            )
        );

        string? Original(string reference) =>
            padded[reference.TrimStart('0')].FirstOrDefault(known => known.Length > reference.Length);
    }
}

internal sealed class NewPortfolioCountsFromNextQuarter() : Rule<Submission>("new-portfolio", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        Grouped(Newcomers(file), row => new RuleViolation(
            $"{file.Label(row)} is new, and counts from {file.Quarter + 1}.",
            row,
            AppendixA.Reference
        ));

    /// <summary>The last row of each portfolio that joins a mandate taken on in an earlier quarter.</summary>
    public static IEnumerable<int> Newcomers(Submission file)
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
