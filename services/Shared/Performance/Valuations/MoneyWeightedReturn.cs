namespace Mpi.Performance;

/// <summary>The return over a period, in total and per year.</summary>
/// <param name="Annualised">Null for a period of under a year.</param>
internal sealed record PeriodReturn(double Cumulative, double? Annualised);

/// <summary>A portfolio's money-weighted return over a calendar year, or since its inception.</summary>
/// <remarks>
/// The annual rate r solves Σ amount × (1 + r)^(days / 365) = closing value. The amounts are the opening value and each
/// flow, and the days are the actual days from each one to the close. See docs/returns.md.
/// </remarks>
/// <param name="Latest">The portfolio's closing valuation, which gives its name and mandate.</param>
/// <param name="From">The day of the opening valuation.</param>
internal sealed record MoneyWeightedReturn(
    ValuationRow Latest,
    string Period,
    DateOnly From,
    DateOnly To,
    Calculated<PeriodReturn> Net,
    Calculated<PeriodReturn> Gross
)
{
    public const string SinceInception = "since inception";

    private const double DaysInYear = 365;

    /// <summary>Why a figure is absent, or null if all of them are present.</summary>
    public string? AbsentBecause =>
        Net.AbsentBecause
        ?? Gross.AbsentBecause
        ?? (Net.Value.Annualised is null ? "Periods shorter than a year are not annualised." : null);

    /// <summary>
    /// One result for each calendar year in which the portfolio had capital, then one since inception.
    /// </summary>
    public static IEnumerable<MoneyWeightedReturn> Of(PortfolioValuations valuations, FlowTiming timing)
    {
        var rows = RowsWhileInvested(valuations);
        if (rows.Count < 2)
            yield break;

        var (first, last) = (rows[0], rows[^1]);
        var unknownStartReason = valuations.FlowBeforeFirstValuation is { } flow
            ? $"The flow on {flow.Date:d MMMM yyyy} comes before the first valuation. "
                + "Give the Market Value on that day."
            : null;
        var firstYear = IsYearEnd(first) ? first.Date.Year + 1 : first.Date.Year;
        for (var year = firstYear; year <= last.Date.Year; year++)
        {
            var opening = year == first.Date.Year ? first : YearEnd(rows, year - 1);
            var closing = year == last.Date.Year ? last : YearEnd(rows, year);
            string? reason = null;
            if (opening is null)
                reason = $"There is no valuation at the end of {year - 1}.";
            else if (closing is null)
                reason = $"There is no valuation at the end of {year}.";
            else if (year == first.Date.Year)
                reason = unknownStartReason;

            var from = opening?.Date ?? new DateOnly(year - 1, 12, 31);
            var to = closing?.Date ?? new DateOnly(year, 12, 31);
            if (from < to)
                yield return ForPeriod($"{year}", from, to, reason);
        }

        yield return ForPeriod(SinceInception, first.Date, last.Date, unknownStartReason);

        MoneyWeightedReturn ForPeriod(string period, DateOnly from, DateOnly to, string? reason)
        {
            var periodRows = rows.FindAll(row => from <= row.Date && row.Date <= to);
            return reason is null
                ? new(
                    last,
                    period,
                    from,
                    to,
                    Solve(periodRows, timing, gross: false),
                    Solve(periodRows, timing, gross: true)
                )
                : new(last, period, from, to, new Absent(reason), new Absent(reason));
        }
    }

    /// <summary>
    /// The rows from the first valuation to the last, without the empty months before funding and after closure.
    /// </summary>
    private static List<ValuationRow> RowsWhileInvested(PortfolioValuations valuations)
    {
        var rows = valuations.Rows.SkipWhile(row => row.Value is null).ToList();
        rows = rows.GetRange(0, rows.FindLastIndex(row => row.Value is not null) + 1);
        while (rows is [.., { Value: 0 }, { Value: 0, Flow: null or 0, Fees: null or 0 }])
            rows.RemoveAt(rows.Count - 1);

        // The portfolio starts with its first payment. It was empty before, so it is then worth that payment if no
        // value is given.
        while (rows is [{ Value: 0 }, { Value: 0, Flow: null or 0 }, ..])
            rows.RemoveAt(0);
        if (rows is [{ Value: 0 }, { Flow: > 0 } funding, _, ..])
            rows = [funding with { Value = funding.Value ?? funding.Flow }, .. rows.Skip(2)];

        return rows;
    }

    private static bool IsYearEnd(ValuationRow row) =>
        row is { Value: not null, Date.Month: 12 } && BusinessDays.Standard.ClosesMonth(row.Date);

    private static ValuationRow? YearEnd(List<ValuationRow> rows, int year) =>
        rows.FindLast(row => row.Date.Year == year && IsYearEnd(row));

    private static Calculated<PeriodReturn> Solve(List<ValuationRow> rows, FlowTiming timing, bool gross)
    {
        var (opening, closing) = (rows[0], rows[^1]);
        if (rows.Exists(row => row.Mandate.Currency != closing.Mandate.Currency))
            return new Absent("The portfolio changes its currency. Give each currency its own reference.");

        double days = closing.Date.DayNumber - opening.Date.DayNumber;
        var extraDay = timing == FlowTiming.Start ? 1 : 0;
        var flows = rows.Skip(1)
            .Select(row => new WeightedFlow(
                row.Date,
                row.Flow ?? 0,
                row.Fees ?? 0,
                (closing.Date.DayNumber - row.Date.DayNumber + extraDay) / days
            ));
        var period = new SubPeriod(opening.Date, closing.Date, opening.Value!.Value, closing.Value!.Value, [.. flows])
        {
            OpeningAccruedFees = opening.AccruedFees ?? 0,
            ClosingAccruedFees = closing.AccruedFees ?? 0,
        };
        if (!period.HasCapital)
            return new Absent("The portfolio had no capital.");

        var roots = period.Returns(ReturnMethod.Irr, gross);
        if (roots is not [> Statistics.TotalLoss and var cumulative])
        {
            return new Absent(
                roots.Count > 1
                    ? $"There are several internal rates of return: {string.Join(" and ", roots.Select(root => $"{root:0.####%}"))}."
                    : "There is no internal rate of return. Check for a missing flow."
            );
        }

        var isAtLeastAYear =
            days >= DaysInYear || (IsYearEnd(opening) && IsYearEnd(closing) && closing.Date.Year > opening.Date.Year);
        return new PeriodReturn(cumulative, isAtLeastAYear ? Math.Pow(1 + cumulative, DaysInYear / days) - 1 : null);
    }
}
