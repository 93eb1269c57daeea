using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>The reason why a month has no return although it has valuations.</summary>
/// <param name="Rule">The rule code under which validation reports the error.</param>
/// <param name="Message">The rest of a sentence that starts with the portfolio's name.</param>
internal sealed record ReturnCalculationError(string Rule, ValuationRow Row, string Message)
{
    public string Describe() => $"On {Row.Date:d MMMM yyyy}, {SummarySeries.Label(Row.Portfolio)} {Message}";
}

/// <summary>
/// Divides a portfolio's month into sub-periods, whose returns are then linked. It splits at each large cash flow, and
/// wherever the portfolio is funded from nothing or emptied.
/// </summary>
/// <remarks>
/// The daily method splits at every valuation. The other methods ignore valuations within the month unless a large flow
/// needs them (GIPS 32.A.14). See docs/returns.md.
/// </remarks>
internal sealed class SubPeriodSplitter
{
    private readonly ValuationRow[] rows;
    private readonly ReturnPolicy policy;
    private readonly EngineRules rules;

    // The portfolio's value on each day at which a sub-period starts or ends.
    private readonly SortedDictionary<DateOnly, double> boundaryValues = [];

    // Flows that are placed at the very start (weight 1) or very end (weight 0) of their sub-period, instead of being
    // weighted by their date.
    private readonly Dictionary<DateOnly, double> fixedWeights = [];

    public SubPeriodSplitter(PortfolioMonth month, ReturnPolicy policy)
    {
        this.policy = policy;
        rules = month.Rules;
        rows = [.. month.Rows.SkipWhile(row => row.Value is null)];
        if (rules.Has(EngineFix.ClosingFee))
            rows = ClosingFee.MoveToLastWithdrawal(rows);

        var openingValue = rows[0].Value!.Value;
        boundaryValues[rows[0].Date] = openingValue;
        boundaryValues[rows[^1].Date] = rows[^1].Value!.Value;

        // A flow is large in proportion to the opening value or, if the month opens empty, to the first payment.
        var largeFlowBasis = openingValue;
        var invested = openingValue > 0;
        for (var index = 1; index < rows.Length; index++)
        {
            var row = rows[index];
            if (!invested && row.Flow > 0)
            {
                SplitAtFunding(row);
                largeFlowBasis = largeFlowBasis > 0 ? largeFlowBasis : row.Flow.Value;
            }
            else if (!invested && (row.Flow < 0 || row.Value > 0))
            {
                Errors.Add(
                    new ReturnCalculationError(
                        "flow-missing",
                        row,
                        "had no value before this day, and no money was paid in. Add the Cash Flow that funded it."
                    )
                );
            }
            else if (invested && IsFullWithdrawal(index))
            {
                boundaryValues[row.Date] = 0;
                fixedWeights[row.Date] = 0;
            }
            else if (invested && IsLargeFlow(index, largeFlowBasis))
            {
                SplitAtLargeFlow(index);
            }

            if (row.Value is { } value && (value == 0 || policy.Method == ReturnMethod.Daily))
                boundaryValues[row.Date] = value;
            invested = boundaryValues.TryGetValue(row.Date, out var known) ? known > 0 : invested || row.Flow > 0;
        }
    }

    public List<ReturnCalculationError> Errors { get; } = [];

    /// <summary>
    /// The flows whose opening valuation is one business day earlier than it should be, each with the date of the
    /// valuation that was used.
    /// </summary>
    public List<(ValuationRow Flow, DateOnly Valued)> EarlyValuations { get; } = [];

    public IEnumerable<SubPeriod> SubPeriods => boundaryValues.Keys.Zip(boundaryValues.Keys.Skip(1), CreateSubPeriod);

    private SubPeriod CreateSubPeriod(DateOnly start, DateOnly end)
    {
        var flows = rows.Where(row => row.Date > start && row.Date <= end)
            .Where(row => row.Flow is not (null or 0) || row.Fees is not (null or 0))
            .Select(row => new WeightedFlow(row.Date, row.Flow ?? 0, row.Fees ?? 0, Weight(row.Date, start, end)));
        return new SubPeriod(start, end, Opening: boundaryValues[start], Closing: boundaryValues[end], [.. flows])
        {
            OpeningAccruedFees = AccruedFeesOn(start),
            ClosingAccruedFees = AccruedFeesOn(end),
        };
    }

    private double AccruedFeesOn(DateOnly day) => Array.Find(rows, row => row.Date == day)?.AccruedFees ?? 0;

    /// <summary>
    /// A flow's weight: (D − d)/D on day d of D, or (D − d + 1)/D when flows come at the start of the day.
    /// </summary>
    private double Weight(DateOnly day, DateOnly from, DateOnly to)
    {
        if (fixedWeights.TryGetValue(day, out var weight))
            return weight;

        var daysInvested = to.DayNumber - day.DayNumber + (policy.Flows == FlowTiming.Start ? 1 : 0);
        return (double)daysInvested / (to.DayNumber - from.DayNumber);
    }

    /// <summary>
    /// Starts a sub-period at a payment into an empty portfolio. No valuation is needed, because the portfolio is worth
    /// what is paid in.
    /// </summary>
    private void SplitAtFunding(ValuationRow row)
    {
        if (policy.Flows == FlowTiming.Start)
            (boundaryValues[row.Date.AddDays(-1)], fixedWeights[row.Date]) = (0, 1);
        else
            boundaryValues[row.Date] = row.Value ?? row.Flow!.Value;
    }

    /// <summary>
    /// Whether the row is a withdrawal that empties the portfolio: the value is zero that day, or at the next valuation
    /// with no flow in between.
    /// </summary>
    private bool IsFullWithdrawal(int index)
    {
        if (rows[index].Flow is not < 0 || rows[index].Value is not null)
            return rows[index] is { Flow: < 0, Value: 0 };

        var next = rows.Skip(index + 1).First(row => row.Value is not null || row.Flow is not (null or 0));
        return next is { Flow: null or 0, Value: 0 };
    }

    /// <summary>
    /// Whether the row's flow needs a valuation. Under the daily method every flow does. Otherwise it must reach the
    /// policy's share or amount, alone or together with the flows of the preceding days.
    /// </summary>
    private bool IsLargeFlow(int index, double largeFlowBasis)
    {
        if (rows[index].Flow is null or 0 || policy is { LargeFlow: null, Method: not ReturnMethod.Daily })
            return false;
        if (policy.Method == ReturnMethod.Daily)
            return true;

        var (share, amount, days) = policy.LargeFlow!;
        var recentFlows = rows[1..(index + 1)]
            .Where(row => row.Date > rows[index].Date.AddDays(-days))
            .Sum(row => row.Flow ?? 0);
        var size = Math.Max(Math.Abs(recentFlows), Math.Abs(rows[index].Flow!.Value));

        // Round, so that floating-point error does not put a flow of exactly 10% under a threshold of 10%.
        return Math.Round(size / largeFlowBasis, 12) >= share || Math.Round(size, 6) >= amount;
    }

    /// <summary>
    /// Splits the month at a large flow, or records an error if the valuation that it needs is missing.
    /// </summary>
    private void SplitAtLargeFlow(int index)
    {
        var row = rows[index];
        var previousBusinessDay = BusinessDays.Standard.PreviousBusinessDay(row.Date);
        var valuation = policy.Flows == FlowTiming.End ? row : rows[..index].Last(earlier => earlier.Value is not null);
        var isRecentEnough =
            valuation.Date >= previousBusinessDay
            || (rules.Has(EngineFix.MonthClose) && BusinessDays.Standard.IsEveOf(valuation.Date, row.Date));
        if (valuation.Value is null || !isRecentEnough)
        {
            var day =
                policy.Flows == FlowTiming.End ? "that day" : $"the day before, {previousBusinessDay:d MMMM yyyy}";
            Errors.Add(
                new ReturnCalculationError(
                    "unvalued-flow",
                    row,
                    $"has a {(policy.Method == ReturnMethod.Daily ? "" : "large ")}flow of {row.Flow:N2} and no valuation. "
                        + $"Give its Market Value for {day}."
                )
            );
            return;
        }

        if (valuation.Date < previousBusinessDay)
            EarlyValuations.Add((row, valuation.Date));

        boundaryValues[valuation.Date] = valuation.Value.Value;
        if (policy.Flows == FlowTiming.Start)
            fixedWeights[row.Date] = 1;
    }
}
