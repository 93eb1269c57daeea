using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Rules that judge one cell at a time.

internal sealed class RequiredValuesMustBeGiven() : Rule<SentFile>("missing-value", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        from column in file.Filled
        from remark in Grouped(Blanks(file, column), row => new RuleViolation(
            $"{column.Name} is blank. Fill it in, or delete the row.",
            row,
            column
        ))
        select remark;

    private static IEnumerable<int> Blanks(SentFile file, Column column) =>
        file.Table.Text(column) is { HasBlanks: true } text ? file.AllRows.Where(text.IsBlank)
        : file.Table.Numbers(column) is { HasBlanks: true } numbers ? file.AllRows.Where(numbers.IsBlank)
        : file.Table.Dates(column) is { HasBlanks: true } dates ? file.AllRows.Where(dates.IsBlank)
        : [];
}

internal sealed class NamesMustBePlainText() : Rule<SentFile>("unreadable-name", Severity.Error)
{
    private static readonly Column[] Named = [AppendixA.Mandate, AppendixA.Reference, HoldingsFile.Instrument];

    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        Named.SelectMany(column =>
            EachValue(file, column, name =>
                Names.IsSound(name)
                    ? null
                    : $"{column.Name} must be one line of at most {Names.LongestName} characters. "
                        + "Remove any line break, tab or control character."
            )
        );
}

/// <summary>The sender is known by its folder, token or password, never by what a file says.</summary>
internal sealed class ManagerMustBeTheSender() : Rule<SentFile>("wrong-manager", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        EachValue(file, AppendixA.Manager, name =>
            file.Background.Register.IsCalled(name)
                ? null
                : $"The row is for \"{name}\", but the file is from \"{file.Entry.Manager}\". "
                    + "Correct the name, or send the row in that manager's own file."
        );
}

internal sealed class CurrencyMustBeGbpUsdOrEur() : Rule<SentFile>("unknown-currency", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        EachValue(file, AppendixA.Currency, code =>
            RowKeys.ReadCurrency(code) is null || (file.Rules.IsVersion1 && Names.Match(code, "GBX"))
                ? $"There is no index in {code}. Write GBP, USD or EUR, or leave the mandate out."
                : null
        );
}

internal sealed class DateMustBeAMonthEnd() : Rule<SentFile>("not-month-end", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) => EachDate(file, date => RowKeys.IsAncient(date)
                ? $"{date:d MMMM yyyy} is too long ago to be meant. Write it with a four-digit year."
            : file.Dated.Kind == ColumnKind.Date || BusinessDays.Standard.IsMonthEnd(date) ? null
            : $"{date:d MMMM yyyy} is not a month's last day or last business day. Write {Month.Of(date).LastDay:dd/MM/yyyy} for {date:MMMM}.");
}

internal sealed class DateMustNotBeInTheFuture() : Rule<SentFile>("future-date", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        EachDate(file, date =>
            date > file.Today
                ? $"{date:d MMMM yyyy} is in the future. Correct the date, or send the row once the month has ended."
                : null
        );
}

internal sealed class ReturnMustExceedTotalLoss() : Rule<Submission>("total-loss", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        Grouped(ColumnScanner.AtLeast(file.Returns, 1).Where(row => file.Return(row) < 0), row => new RuleViolation(
            $"A return of {Percent(file.Return(row))} loses everything or more. Check its unit. A withdrawal is no loss: "
                + "leave out a month in which the portfolio closed.",
            row,
            AppendixA.Returns,
            Percent(file.Return(row))
        ));
}

/// <summary>A number near the limits of arithmetic would overflow every figure that it entered.</summary>
internal sealed class NumbersMustBePossible() : Rule<Submission>("impossible-number", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        from column in AppendixA.Layout.Columns
        let numbers = file.Table.Numbers(column)
        where numbers is not null
        from remark in Grouped(
            ColumnScanner.AtLeast(numbers.Values, Math.BitIncrement(Statistics.Largest)),
            row => new RuleViolation(
                $"{numbers[row]} is too large for {column.Name}. Check that the cell holds no amount of money.",
                row,
                column,
                $"{numbers[row]}"
            )
        )
        select remark;
}
