using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Rules that check one cell at a time.

internal sealed class RequiredValuesMustBeGiven() : Rule<SubmittedFile>("missing-value", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        from column in file.RequiredColumns
        from violation in Grouped(BlankRows(file, column), row => new RuleViolation(
            $"{column.Name} is blank. Fill it in, or delete the row.",
            row,
            column
        ))
        select violation;

    private static IEnumerable<int> BlankRows(SubmittedFile file, Column column)
    {
        if (file.Table.Text(column) is { HasBlanks: true } text)
            return file.AllRows.Where(text.IsBlank);
        if (file.Table.Numbers(column) is { HasBlanks: true } numbers)
            return file.AllRows.Where(numbers.IsBlank);
        if (file.Table.Dates(column) is { HasBlanks: true } dates)
            return file.AllRows.Where(dates.IsBlank);
        return [];
    }
}

internal sealed class NamesMustBePlainText() : Rule<SubmittedFile>("unreadable-name", Severity.Error)
{
    private static readonly Column[] NameColumns =
    [
        ReturnColumns.Mandate,
        ReturnColumns.Reference,
        HoldingsFile.Instrument,
    ];

    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        NameColumns.SelectMany(column =>
            EachValue(file, column, name =>
                Names.IsValid(name)
                    ? null
                    : $"{column.Name} must be one line of at most {Names.MaxLength} characters. "
                        + "Remove any line break, tab or control character."
            )
        );
}

/// <summary>
/// The Manager column must name the sender. The sender is identified by its folder, token or password, never by the
/// file's contents.
/// </summary>
internal sealed class ManagerMustBeTheSender() : Rule<SubmittedFile>("wrong-manager", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        EachValue(file, ReturnColumns.Manager, name =>
            file.Context.Register.HasCodeOrName(name)
                ? null
                : $"The row is for \"{name}\", but the file is from \"{file.Entry.Manager}\". "
                    + "Correct the name, or send the row in that manager's own file."
        );
}

internal sealed class CurrencyMustBeGbpUsdOrEur() : Rule<SubmittedFile>("unknown-currency", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        EachValue(file, ReturnColumns.Currency, code =>
            RowKeys.ReadCurrency(code) is null || (file.Rules.IsVersion1 && Names.Match(code, "GBX"))
                ? $"There is no index in {code}. Write GBP, USD or EUR, or leave the mandate out."
                : null
        );
}

/// <summary>Rejects implausibly old dates and, in files of monthly data, dates that are not a month end.</summary>
internal sealed class DateMustBeAMonthEnd() : Rule<SubmittedFile>("not-month-end", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        EachDate(file, date => ErrorFor(file, date));

    private static string? ErrorFor(SubmittedFile file, DateOnly date)
    {
        if (RowKeys.IsImplausiblyOld(date))
            return $"{date:d MMMM yyyy} is too far in the past. Check the date, and write it with a four-digit year.";
        if (file.DateColumn.Kind == ColumnKind.Date || BusinessDays.Standard.IsMonthEnd(date))
            return null;

        return $"{date:d MMMM yyyy} is not a month's last day or last business day. Write {Month.Of(date).LastDay:dd/MM/yyyy} for {date:MMMM}.";
    }
}

internal sealed class DateMustNotBeInTheFuture() : Rule<SubmittedFile>("future-date", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        EachDate(file, date =>
            date > file.Today
                ? $"{date:d MMMM yyyy} is in the future. Correct the date, or send the row once the month has ended."
                : null
        );
}

/// <summary>Rejects a return of -100% or less.</summary>
internal sealed class ReturnMustExceedTotalLoss() : Rule<ReturnsFile>("total-loss", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        Grouped(ColumnScanner.AtLeast(file.Returns, 1).Where(row => file.Return(row) < 0), row => new RuleViolation(
            $"A return of {Percent(file.Return(row))} is a total loss or worse. Check its unit. "
                + "A withdrawal does not count as a loss, so leave out the month in which a portfolio closed.",
            row,
            ReturnColumns.Returns,
            Percent(file.Return(row))
        ));
}

/// <summary>Rejects numbers so large that calculations with them would overflow.</summary>
internal sealed class NumbersMustBePossible() : Rule<ReturnsFile>("impossible-number", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        from column in ReturnColumns.Layout.Columns
        let numbers = file.Table.Numbers(column)
        where numbers is not null
        from violation in Grouped(
            ColumnScanner.AtLeast(numbers.Values, Math.BitIncrement(Statistics.MaxInputValue)),
            row => new RuleViolation(
                $"{numbers[row]} is too large for {column.Name}. "
                    + "Check that the cell does not contain an amount of money.",
                row,
                column,
                $"{numbers[row]}"
            )
        )
        select violation;
}
