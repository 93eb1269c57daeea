namespace Mpi.Performance;

/// <summary>A return after fees and before fees, as fractions.</summary>
internal readonly record struct NetAndGross(double Net, double Gross);

/// <summary>
/// A portfolio's time-weighted return for a month, or for the part of the month in which it had capital.
/// </summary>
/// <remarks>
/// <see cref="SubPeriodSplitter"/> divides the month, and the sub-periods' returns are linked geometrically. See
/// docs/returns.md.
/// </remarks>
internal sealed class TimeWeightedReturn
{
    public TimeWeightedReturn(PortfolioMonth month, ReturnPolicy policy)
    {
        (Valuations, Policy) = (month, policy);
        if (month.Rows.FirstOrDefault(row => row.Mandate.Currency != month.Mandate.Currency) is { } otherCurrency)
        {
            Errors =
            [
                new ReturnCalculationError(
                    "currency-changed",
                    month.Rows[^1],
                    $"is in {month.Mandate.Currency}, and was in {otherCurrency.Mandate.Currency} on {otherCurrency.Date:d MMMM yyyy}. "
                        + "Give it a new reference."
                ),
            ];
            return;
        }

        var splitter = new SubPeriodSplitter(month, policy);
        EarlyValuations = splitter.EarlyValuations;
        SubPeriods = [.. splitter.SubPeriods.Where(period => period.HasCapital)];
        Errors = splitter.Errors;
        if (Errors.Count > 0 || SubPeriods.IsEmpty)
            return;
        if (LinkSubPeriods(gross: false) is not { } net || LinkSubPeriods(gross: true) is not { } gross)
            return;

        // A calculated return must be within the same limits as a reported one.
        if (Math.Min(net, gross) <= Statistics.TotalLoss || !(Math.Max(net, gross) <= Statistics.MaxInputValue))
        {
            Errors.Add(
                new ReturnCalculationError(
                    "no-single-return",
                    month.Rows[^1],
                    "has a return that is outside the plausible range. Check the units of its values and flows."
                )
            );
            return;
        }

        IsFullMonth = CoversWholeMonth(SubPeriods, month);
        var shareOfMonth = IsFullMonth
            ? 1
            : (double)SubPeriods.Sum(period => period.To.DayNumber - period.From.DayNumber) / month.Month.LastDay.Day;
        Gross = gross;
        Net = policy.Fees is null ? net : FeeSchedule.Net(gross, FeeRate * shareOfMonth);
    }

    /// <summary>The valuations and flows from which the return is calculated.</summary>
    public PortfolioMonth Valuations { get; }

    public ReturnPolicy Policy { get; }

    /// <summary>The sub-periods in which the portfolio had capital.</summary>
    public ImmutableArray<SubPeriod> SubPeriods { get; } = [];

    /// <summary>The errors that prevent a return from being calculated.</summary>
    public List<ReturnCalculationError> Errors { get; }

    /// <inheritdoc cref="SubPeriodSplitter.EarlyValuations"/>
    public List<(ValuationRow Flow, DateOnly Valued)> EarlyValuations { get; } = [];

    /// <summary>
    /// The monthly return. It is absent if there is an error, or if the portfolio was not invested all month.
    /// </summary>
    public Calculated<NetAndGross> Monthly
    {
        get
        {
            if (Errors.Count > 0)
                return new Absent(string.Join(" ", Errors.Select(error => error.Describe())));
            return IsFullMonth
                ? new NetAndGross(Net!.Value, Gross!.Value)
                : new Absent("It was not managed for the full month.");
        }
    }

    /// <summary>The net return for the time invested. Null if there was no capital, or if there is an error.</summary>
    public double? Net { get; }

    public double? Gross { get; }

    /// <summary>
    /// Whether the portfolio was invested for the whole month. Only then is the return a monthly return.
    /// </summary>
    public bool IsFullMonth { get; }

    /// <summary>The fee schedule's annual rate for the opening value.</summary>
    public double FeeRate => FeeSchedule.Rate(Policy.Fees, SubPeriods[0].Opening);

    /// <summary>Explains the calculation to a user, one line for each step.</summary>
    public IEnumerable<string> Workings() => ReturnWorkings.Describe(this);

    private static bool CoversWholeMonth(ImmutableArray<SubPeriod> periods, PortfolioMonth month) =>
        periods[0].From <= (month.Month - 1).LastDay
        && PortfolioMonth.ClosesMonth(periods[^1].To, month.Rules)
        && Month.Of(periods[^1].To) == month.Month
        && periods.Zip(periods.Skip(1)).All(pair => pair.First.To == pair.Second.From);

    /// <summary>
    /// Links the sub-periods' returns. If one has no usable return, records the error and returns null.
    /// </summary>
    private double? LinkSubPeriods(bool gross)
    {
        var periodReturns = new List<double>();
        foreach (var period in SubPeriods)
        {
            var returns = period.Returns(Policy.Method, gross);
            if (returns is not [> Statistics.TotalLoss and var periodReturn])
            {
                Errors.Add(UnsolvedError(period, returns));
                return null;
            }

            periodReturns.Add(periodReturn);
        }

        return periodReturns is [var single] ? single : Statistics.Cumulative(periodReturns);
    }

    private ReturnCalculationError UnsolvedError(SubPeriod period, List<double> returns)
    {
        const string Remedy = "Give its Market Value on the day of each flow, and treat those flows as large flows.";
        var row = Valuations.Rows.Last(row => row.Date <= period.To);
        var since = $"since {period.From:d MMMM yyyy}";
        var roots = string.Join(" and ", returns.Select(root => $"{root:0.####%}"));
        return returns switch
        {
            [_] => new(
                "total-loss",
                row,
                $"shows a total loss or worse {since}. "
                    + "If money was withdrawn, add the withdrawal as a negative Cash Flow."
            ),
            [] when Policy.Method == ReturnMethod.Irr => new(
                "no-single-return",
                row,
                $"has no internal rate of return {since}. {Remedy}"
            ),
            [] => new(
                "no-single-return",
                row,
                $"has had an average capital of zero or less {since}, so it has no return. {Remedy}"
            ),
            _ => new("no-single-return", row, $"has several internal rates of return {since}: {roots}. {Remedy}"),
        };
    }
}
