using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>Why a month has no return although it has valuations.</summary>
/// <param name="Rule">The code under which validation reports it.</param>
internal sealed record ReturnCalculationError(string Rule, ValuationRow Row, string Message)
{
    public string Describe() => $"On {Row.Date:d MMMM yyyy}, {SummarySeries.Label(Row.Portfolio)} {Message}";
}

/// <summary>Divides a month into sub-periods: at each large flow, and wherever capital comes or goes altogether.</summary>
internal sealed class SubPeriodSplitter
{
    private readonly ValuationRow[] rows;
    private readonly ReturnPolicy policy;
    private readonly EngineRules rules;
    private readonly SortedDictionary<DateOnly, double> values = [];

    // Days whose flow is at the very start (1) or the very end (0) of its sub-period, whatever the calendar says.
    private readonly Dictionary<DateOnly, double> fixedWeights = [];

    public SubPeriodSplitter(PortfolioMonth month, ReturnPolicy policy)
    {
        (rows, this.policy, rules) = ([.. month.Rows.SkipWhile(row => row.Value is null)], policy, month.Rules);
        if (rules.Has(EngineFix.ClosingFee))
            rows = ClosingFee.Settle(rows);
        (values[rows[0].Date], values[rows[^1].Date]) = (rows[0].Value!.Value, rows[^1].Value!.Value);

        var (invested, basis) = (rows[0].Value > 0, rows[0].Value!.Value);
        for (var index = 1; index < rows.Length; index++)
        {
            var row = rows[index];
            if (!invested && row.Flow > 0)
            {
                Fund(row);
                basis = basis > 0 ? basis : row.Flow.Value;
            }
            else if (!invested && (row.Flow < 0 || row.Value > 0))
            {
                Obstacles.Add(
                    new ReturnCalculationError(
                        "flow-missing",
                        row,
                        "had no value before this day, and no money is paid in. Add the Cash Flow that funded it."
                    )
                );
            }
            else if (invested && Empties(index))
            {
                (values[row.Date], fixedWeights[row.Date]) = (0, 0);
            }
            else if (invested && IsLarge(index, basis))
            {
                Revalue(index);
            }

            if (row.Value is { } value && (value == 0 || policy.Method == ReturnMethod.Daily))
                values[row.Date] = value;
            invested = values.TryGetValue(row.Date, out var known) ? known > 0 : invested || row.Flow > 0;
        }
    }

    public List<ReturnCalculationError> Obstacles { get; } = [];

    /// <summary>Flows whose opening valuation is a business day earlier than their eve, with that valuation's date.</summary>
    public List<(ValuationRow Flow, DateOnly Valued)> EarlyValuations { get; } = [];

    public IEnumerable<SubPeriod> SubPeriods =>
        values.Zip(values.Skip(1), (start, end) =>
            new SubPeriod(
                start.Key,
                end.Key,
                start.Value,
                end.Value,
                [
                    .. from row in rows
                    where
                        row.Date > start.Key
                        && row.Date <= end.Key
                        && (row.Flow is not (null or 0) || row.Fees is not (null or 0))
                    select new WeightedFlow(
                        row.Date,
                        row.Flow ?? 0,
                        row.Fees ?? 0,
                        Weight(row.Date, start.Key, end.Key)
                    ),
                ]
            )
            {
                OpeningAccruedFees = AccruedFeesOn(start.Key),
                ClosingAccruedFees = AccruedFeesOn(end.Key),
            }
        );

    private double AccruedFeesOn(DateOnly day) => Array.Find(rows, row => row.Date == day)?.AccruedFees ?? 0;

    /// <summary>(D − d)/D for day d of D, or (D − d + 1)/D when flows come at the start of the day.</summary>
    private double Weight(DateOnly day, DateOnly from, DateOnly to) =>
        fixedWeights.TryGetValue(day, out var weight)
            ? weight
            : (double)(to.DayNumber - day.DayNumber + (policy.Flows == FlowTiming.Start ? 1 : 0))
                / (to.DayNumber - from.DayNumber);

    /// <summary>An empty portfolio needs no valuation: it is worth what is paid in.</summary>
    private void Fund(ValuationRow row)
    {
        if (policy.Flows == FlowTiming.Start)
            (values[row.Date.AddDays(-1)], fixedWeights[row.Date]) = (0, 1);
        else
            values[row.Date] = row.Value ?? row.Flow!.Value;
    }

    /// <summary>Whether this is the last withdrawal before a value of nothing.</summary>
    private bool Empties(int index)
    {
        if (rows[index].Flow is not < 0 || rows[index].Value is not null)
            return rows[index] is { Flow: < 0, Value: 0 };

        var next = rows.Skip(index + 1).First(row => row.Value is not null || row.Flow is not (null or 0));
        return next is { Flow: null or 0, Value: 0 };
    }

    private bool IsLarge(int index, double opening)
    {
        if (rows[index].Flow is null or 0 || policy is { LargeFlow: null, Method: not ReturnMethod.Daily })
            return false;
        if (policy.Method == ReturnMethod.Daily)
            return true;

        var (share, amount, days) = policy.LargeFlow!;
        var summed = rows[1..(index + 1)]
            .Where(row => row.Date > rows[index].Date.AddDays(-days))
            .Sum(row => row.Flow ?? 0);
        var size = Math.Max(Math.Abs(summed), Math.Abs(rows[index].Flow!.Value));

        // Rounded, so that exactly 10% is not put under the edge by binary arithmetic.
        return Math.Round(size / opening, 12) >= share || Math.Round(size, 6) >= amount;
    }

    private void Revalue(int index)
    {
        var row = rows[index];
        var before = BusinessDays.Standard.Before(row.Date);
        var valued = policy.Flows == FlowTiming.End ? row : rows[..index].Last(earlier => earlier.Value is not null);
        var isInTime =
            valued.Date >= before
            || (rules.Has(EngineFix.MonthClose) && BusinessDays.Standard.IsEveOf(valued.Date, row.Date));
        if (valued.Value is null || !isInTime)
        {
            var day = policy.Flows == FlowTiming.End ? "that day" : $"the day before, {before:d MMMM yyyy}";
            Obstacles.Add(
                new ReturnCalculationError(
                    "unvalued-flow",
                    row,
                    $"has a {(policy.Method == ReturnMethod.Daily ? "" : "large ")}flow of {row.Flow:N2} and no valuation. "
                        + $"Give its Market Value for {day}."
                )
            );
            return;
        }

        if (valued.Date < before)
            EarlyValuations.Add((row, valued.Date));

        values[valued.Date] = valued.Value.Value;
        if (policy.Flows == FlowTiming.Start)
            fixedWeights[row.Date] = 1;
    }
}
