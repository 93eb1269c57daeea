using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>Reads one column of monthly returns from a series table.</summary>
internal sealed class ReturnColumn(SeriesTable file, Column column, ReturnUnit? unit)
{
    // No market's median monthly return is near this size, so a larger one suggests that the unit is wrong.
    private const double MaxTypicalReturn = 0.2;

    private readonly NumberColumn numbers = file.Numbers(column);

    public List<(Month Month, double Return)> Read()
    {
        var rows = WholeMonths(WithoutMarkers([.. file.FilledRows(column)]));
        var rowOfMonth = new SortedDictionary<Month, int>();
        var repeats = new List<int>();
        foreach (var row in rows.Where(CheckReturn))
        {
            var month = Month.Of(DateAt(row));
            if (rowOfMonth.TryAdd(month, row))
                continue;

            var first = rowOfMonth[month];
            if (DateAt(first) == DateAt(row) && Fraction(first) == Fraction(row))
                repeats.Add(row);
            else
                file.ReportError(
                    "series",
                    $"{month} is also at line {file.Table.LineOf(first)}. Give only one return for each month.",
                    row,
                    file.Date
                );
        }

        file.ReportRepeats(repeats);
        List<(Month Month, double Return)> months = [.. rowOfMonth.Select(month => (month.Key, Fraction(month.Value)))];
        if (months.Count > 0)
            WarnIfSuspicious(months, [.. rowOfMonth.Values]);
        return months;
    }

    private DateOnly DateAt(int row) => file.DateAt(row)!.Value;

    private double Fraction(int row) =>
        unit == ReturnUnit.Percent && !numbers.IsPercent(row) ? Percent.ToFraction(numbers[row]) : numbers[row];

    private List<int> WithoutMarkers(List<int> rows)
    {
        var markers = rows.FindAll(row => MissingMarker.IsAt(numbers, row));
        if (markers.Count > 0)
            file.Report(
                Severity.Warning,
                MissingMarker.Rule,
                MissingMarker.Describe(markers.Count),
                markers[0],
                column
            );
        return [.. rows.Except(markers)];
    }

    /// <summary>
    /// Removes mid-month rows from a series of month ends, since they cover only part of a month. If most dates are not
    /// month ends, all rows are kept and each is taken as its whole calendar month.
    /// </summary>
    private List<int> WholeMonths(List<int> rows)
    {
        var days = rows.Select(DateAt).Distinct().ToList();
        var midMonthRows = rows.FindAll(row => !BusinessDays.Standard.ClosesMonth(DateAt(row)));
        if (midMonthRows.Count == 0)
            return rows;

        if (days.Count(BusinessDays.Standard.ClosesMonth) * 2 < days.Count)
        {
            file.Report(
                Severity.Warning,
                "not-month-end",
                "The dates are not month ends. Each return is treated as the return for the whole calendar "
                    + "month of its date.",
                midMonthRows[0],
                file.Date
            );
            return rows;
        }

        foreach (var row in midMonthRows)
        {
            file.Report(
                Severity.Warning,
                "part-month-left-out",
                $"{DateAt(row):O} is not the end of {Month.Of(DateAt(row))}, "
                    + "so the row is not a full month's return, and is left out.",
                row,
                file.Date
            );
        }

        return [.. rows.Except(midMonthRows)];
    }

    private bool CheckReturn(int row)
    {
        var fault = Fraction(row) switch
        {
            _ when numbers.CurrencyOf(row) is not null && !numbers.IsPercent(row) =>
                "This is an amount of money. Choose a column of returns.",
            <= Statistics.TotalLoss and var loss =>
                $"A return of {loss:0.####%} is a total loss or worse. Check its unit.",
            > Statistics.MaxInputValue =>
                $"{numbers[row]} is too large for a return. Choose a column of returns, not of values.",
            _ => null,
        };
        if (fault is not null)
            file.ReportError("series", fault, row, column);
        return fault is null;
    }

    private void WarnIfSuspicious(List<(Month Month, double Return)> months, List<int> rows)
    {
        var withoutPercentSign = rows.FindAll(row => !numbers.IsPercent(row) && numbers[row] != 0);
        if (withoutPercentSign.Count > 0 && rows.Exists(numbers.IsPercent))
        {
            var message =
                "Some returns have a % sign and others, such as this one, have none. "
                + $"They are read as {ReturnUnits.Describe(unit!.Value)}.";
            file.Report(Severity.Warning, "mixed-units", message, withoutPercentSign.Min(), column);
        }

        if (RunningTotal.Recognise([.. months]) is { } appearance)
            file.Report(
                Severity.Warning,
                "running-total",
                $"The values look like {appearance}. {RunningTotal.Remedy}",
                rows.Min(),
                column
            );

        var typical = Statistics.Median(months.Select(month => Math.Abs(month.Return)).ToArray());
        if (typical > MaxTypicalReturn)
            file.Report(
                Severity.Warning,
                "extreme-return",
                $"The typical monthly return is {typical:0.#%}. Check the unit.",
                rows.Min(),
                column
            );
    }
}
