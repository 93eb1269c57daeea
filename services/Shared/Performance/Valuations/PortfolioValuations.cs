namespace Mpi.Performance;

/// <summary>
/// A month in which a portfolio had capital throughout, but which lacks its opening or closing valuation.
/// </summary>
/// <param name="UnvaluedMonth">The month at whose end the valuation is missing.</param>
internal sealed record ValuationGap(string Portfolio, MandateKey Mandate, Month Month, Month UnvaluedMonth)
{
    public string Reason =>
        $"{SummarySeries.Label(Portfolio)} has no valuation at the end of {UnvaluedMonth}, so it has no return for {Month}.";
}

/// <summary>One portfolio's whole history of valuations and flows.</summary>
/// <param name="Rows">The rows in date order. There is at least one.</param>
internal sealed record PortfolioValuations(ImmutableArray<ValuationRow> Rows)
{
    public string Portfolio => Rows[^1].Portfolio;

    public ValuationRow? FirstValuation => Rows.FirstOrDefault(row => row.Value is not null);

    public ValuationRow? LastValuation => Rows.LastOrDefault(row => row.Value is not null);

    /// <summary>
    /// The first flow, if it comes before any valuation. The portfolio's value before such a flow is unknown.
    /// </summary>
    public ValuationRow? FlowBeforeFirstValuation =>
        Rows.TakeWhile(row => row.Value is null).FirstOrDefault(row => row.Flow is not (null or 0));

    public ReturnPolicy LatestPolicy(ManagerRegister register) =>
        register.Composites.PolicyOf(Rows[^1].Mandate.Name, Month.Of(Rows[^1].Date));

    /// <summary>The months that have no return although the portfolio is valued before and after them.</summary>
    public IEnumerable<ValuationGap> Gaps()
    {
        if (FirstValuation is not { } latestValuation)
            yield break;

        var rowsByMonth = Rows.ToLookup(row => Month.Of(row.Date));
        var lastMonth = Month.Of(LastValuation!.Date);
        var hasCapital = false;
        for (var month = Month.Of(latestValuation.Date); month <= lastMonth; month += 1)
        {
            var opensWithCapital = hasCapital;
            var hasOpening =
                Month.Of(latestValuation.Date) == month - 1 && BusinessDays.Standard.ClosesMonth(latestValuation.Date);
            var isEmptied = false;
            foreach (var row in rowsByMonth[month])
            {
                hasCapital = row.Value is null ? hasCapital || row.Flow > 0 : row.Value > 0;
                isEmptied |= row.Value == 0 && !BusinessDays.Standard.ClosesMonth(row.Date);
                latestValuation = row.Value is null ? latestValuation : row;
            }

            var hasClosing =
                Month.Of(latestValuation.Date) == month && BusinessDays.Standard.ClosesMonth(latestValuation.Date);

            // A history that ends in mid-month is not a gap. StopsBefore reports that case.
            var stopsHere = month == lastMonth && !hasClosing;
            if (opensWithCapital && !isEmptied && !stopsHere && !(hasOpening && hasClosing))
                yield return new ValuationGap(
                    Portfolio,
                    latestValuation.Mandate,
                    month,
                    hasClosing ? month - 1 : month
                );
        }
    }

    /// <summary>
    /// Whether the valuations stop before the end of the given month while the portfolio still holds money.
    /// </summary>
    public bool StopsBefore(Month month)
    {
        if (LastValuation is not { } last)
            return false;

        var hasCapital = last.Value > 0 || Rows.Any(row => row.Date > last.Date && row.Flow > 0);
        var reachesEnd =
            Month.Of(last.Date) > month
            || (Month.Of(last.Date) == month && BusinessDays.Standard.ClosesMonth(last.Date));
        return hasCapital && !reachesEnd;
    }
}
