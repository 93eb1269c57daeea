namespace Mpi.Performance;

internal readonly record struct NetAndGross(double Net, double Gross);

/// <summary>A portfolio's time-weighted return for a month, or for the part of it in which there was capital, with its workings.</summary>
internal sealed class TimeWeightedReturn
{
    public TimeWeightedReturn(PortfolioMonth month, ReturnPolicy policy)
    {
        (Of, Policy) = (month, policy);
        if (month.Rows.FirstOrDefault(row => row.Mandate.Currency != month.Mandate.Currency) is { } foreign)
        {
            Obstacles =
            [
                new ReturnCalculationError(
                    "currency-changed",
                    month.Rows[^1],
                    $"is in {month.Mandate.Currency}, and was in {foreign.Mandate.Currency} on {foreign.Date:d MMMM yyyy}. "
                        + "Give it a new reference."
                ),
            ];
            return;
        }

        var division = new SubPeriodSplitter(month, policy);
        EarlyValuations = division.EarlyValuations;
        (SubPeriods, Obstacles) = ([.. division.SubPeriods.Where(period => period.HasCapital)], division.Obstacles);
        if (
            Obstacles.Count > 0
            || SubPeriods.IsEmpty
            || Link(gross: false) is not { } net
            || Link(gross: true) is not { } gross
        )
            return;

        // The limits of a reported return hold for a calculated one too.
        if (Math.Min(net, gross) <= -1 || !(Math.Max(net, gross) <= Statistics.Largest))
        {
            Obstacles.Add(
                new ReturnCalculationError(
                    "no-single-return",
                    month.Rows[^1],
                    "has a return that is beyond belief. Check the units of its values and flows."
                )
            );
            return;
        }

        IsFull =
            SubPeriods[0].From <= (month.Month - 1).LastDay
            && PortfolioMonth.ClosesMonth(SubPeriods[^1].To, month.Rules)
            && Month.Of(SubPeriods[^1].To) == month.Month
            && SubPeriods.Zip(SubPeriods.Skip(1)).All(pair => pair.First.To == pair.Second.From);
        var months = IsFull
            ? 1
            : (double)SubPeriods.Sum(period => period.To.DayNumber - period.From.DayNumber) / month.Month.LastDay.Day;
        (Net, Gross) = (policy.Fees is null ? net : FeeSchedule.Net(gross, FeeRate * months), gross);
    }

    public PortfolioMonth Of { get; }

    public ReturnPolicy Policy { get; }

    /// <summary>Those in which there was capital.</summary>
    public ImmutableArray<SubPeriod> SubPeriods { get; } = [];

    public List<ReturnCalculationError> Obstacles { get; }

    /// <inheritdoc cref="SubPeriodSplitter.EarlyValuations"/>
    public List<(ValuationRow Flow, DateOnly Valued)> EarlyValuations { get; } = [];

    /// <summary>The monthly return, which only a full month has.</summary>
    public Calculated<NetAndGross> Monthly
    {
        get
        {
            if (Obstacles.Count > 0)
                return new Absent(string.Join(" ", Obstacles.Select(obstacle => obstacle.Describe())));
            return IsFull
                ? new NetAndGross(Net!.Value, Gross!.Value)
                : new Absent("It was not managed for the full month.");
        }
    }

    /// <summary>Null if there was no capital, or if there is an obstacle.</summary>
    public double? Net { get; }

    public double? Gross { get; }

    /// <summary>Only a full month's return is a monthly return.</summary>
    public bool IsFull { get; }

    /// <summary>The schedule's annual rate on the opening value.</summary>
    public double FeeRate => FeeSchedule.Rate(Policy.Fees, SubPeriods[0].Opening);

    public IEnumerable<string> Workings()
    {
        yield return $"Policy: {Policy.Describe()}.";
        foreach (var period in SubPeriods)
        {
            var flows = period.Flows.Select(flow =>
                $"; {flow.Date:O} flow {flow.Amount:N2}{(flow.Fees == 0 ? "" : $", fees {flow.Fees:N2}")}, weight {flow.Weight:0.####}"
            );
            var returns = period
                .Returns(Policy.Method, gross: Policy.Fees is not null)
                .Select(value => $"{value:0.0000%}");
            yield return $"{period.From:O} at {period.Opening:N2} to {period.To:O} at {period.Closing:N2}{string.Concat(flows)}: "
                + $"{string.Join(" or ", returns.DefaultIfEmpty("no return"))}.";
        }

        foreach (var row in Of.Rows.Where(row => row.Estimated || row.Level > 1))
        {
            yield return $"The value of {row.Date:O} is {(row.Estimated ? "an estimate" : "final")}"
                + (row.Level is null ? "." : $", at fair value level {row.Level}.");
        }

        foreach (var row in Of.Rows.Where(row => row.AccruedFees > 0))
            yield return $"Fees of {row.AccruedFees:N2} are owed on {row.Date:O}, and lower the net value.";

        if (Of.Rows.Skip(1).Sum(row => row.BundledFees) is not 0 and var bundled)
            yield return $"Bundled fees of {bundled:N2} include trading costs, so the gross return bears them too.";
        if (Net is not null)
        {
            yield return $"Linked: gross {Gross:0.0000%}, net "
                + $"{Net:0.0000%}{(Policy.Fees is null ? "" : $" after accruing {FeeRate:0.####%} a year")}"
                + $"{(IsFull ? "" : ". It is not a full month")}.";
        }

        yield return "From "
            + string.Join(
                "; ",
                Of.Rows.GroupBy(row => row.Origin)
                    .Select(rows =>
                        (rows.Key.Submission == 0 ? "the file, " : $"submission {rows.Key.Submission}, ")
                        + (rows.Key.Part is "" ? "" : $"{rows.Key.Part}, ")
                        + $"lines {string.Join(", ", rows.Select(row => row.Line))}"
                    )
            )
            + ".";
    }

    private double? Link(bool gross)
    {
        var linked = new List<double>();
        foreach (var period in SubPeriods)
        {
            var returns = period.Returns(Policy.Method, gross);
            if (returns is not [> -1 and var only])
            {
                Obstacles.Add(Unsolved(period, returns));
                return null;
            }

            linked.Add(only);
        }

        return linked is [var single] ? single : Statistics.Cumulative(linked);
    }

    private ReturnCalculationError Unsolved(SubPeriod period, List<double> returns)
    {
        const string Remedy = "Value it on the days of its flows, and treat them as large.";
        var (row, span) = (Of.Rows.Last(row => row.Date <= period.To), $"since {period.From:d MMMM yyyy}");
        var roots = string.Join(" and ", returns.Select(root => $"{root:0.####%}"));
        return returns switch
        {
            [_] => new(
                "total-loss",
                row,
                $"has lost everything or more {span}. A withdrawal is no loss: add it as a negative Cash Flow."
            ),
            [] when Policy.Method == ReturnMethod.Irr => new(
                "no-single-return",
                row,
                $"has no internal rate of return {span}. {Remedy}"
            ),
            [] => new("no-single-return", row, $"has had no capital on average {span}, so it has no return. {Remedy}"),
            _ => new("no-single-return", row, $"has several internal rates of return {span}: {roots}. {Remedy}"),
        };
    }
}
