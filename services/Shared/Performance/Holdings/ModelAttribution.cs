namespace Mpi.Performance;

/// <summary>One instrument's share of a model's value after a day's close.</summary>
internal sealed record InstrumentWeight(DateOnly Date, string Instrument, double Weight);

/// <summary>One instrument's part in a model's return for a month, and in its fund expenses.</summary>
internal sealed record InstrumentContribution(string Instrument, double Contribution, double FundExpenses);

/// <summary>The parts of a model's return for a month. The instruments' contributions and the fees add up to it.</summary>
/// <param name="Fees">Zero or negative.</param>
internal sealed record MonthContributions(Month Month, List<InstrumentContribution> Instruments, double Fees);

/// <summary>
/// Collects each holding's weights, gains and expenses while a <see cref="ModelIndex"/> is calculated. See
/// docs/returns.md, "Weights and contributions".
/// </summary>
/// <remarks>
/// Gains and fees are added up in index points, and divided by the month's opening level. They therefore add up to the
/// month's return exactly, however often the model trades.
/// </remarks>
internal sealed class ModelAttribution
{
    private readonly Dictionary<Month, MonthTotals> totalsByMonth = [];
    private MonthTotals current = new();
    private Month? currentMonth;
    private double lastLevel;

    // A trade on a day without prices gives no level, so its amounts wait for the next one, which may be in a new month.
    private readonly List<(string Instrument, double Gain, double Expenses)> waitingAmounts = [];
    private double waitingFees;

    public List<InstrumentWeight> Weights { get; } = [];

    /// <param name="points">The change in the holding's value, in index points.</param>
    public void AddGain(string instrument, double points) => waitingAmounts.Add((instrument, points, 0));

    /// <param name="share">The fund's charge, as a share of the model's value.</param>
    public void AddExpenses(string instrument, double share) => waitingAmounts.Add((instrument, 0, share));

    public void AddFee(double points) => waitingFees += points;

    /// <summary>Assigns the amounts since the previous level to this level's month, and records the day's weights.</summary>
    /// <param name="values">The value of each holding after the day's fee and trade, in index points.</param>
    public void Close(ModelLevel close, IEnumerable<(string Instrument, double Value)> values)
    {
        if (Month.Of(close.Date) != currentMonth)
        {
            currentMonth = Month.Of(close.Date);
            totalsByMonth[currentMonth.Value] = current = new MonthTotals { OpeningLevel = lastLevel };
        }

        foreach (var (instrument, gain, expenses) in waitingAmounts)
        {
            var total = current.Instruments.GetValueOrDefault(instrument);
            current.Instruments[instrument] = (total.Gain + gain, total.Expenses + expenses);
        }

        current.Fees += waitingFees;
        waitingAmounts.Clear();
        waitingFees = 0;
        lastLevel = close.Level;

        // A model that has lost everything has no weights.
        if (close.Level == 0)
            return;

        foreach (var lots in values.GroupBy(holding => holding.Instrument, holding => holding.Value, Names.Comparer))
            Weights.Add(new InstrumentWeight(close.Date, lots.Key, lots.Sum() / close.Level));
    }

    /// <param name="month">A month for which the model has a return.</param>
    public MonthContributions ContributionsIn(Month month)
    {
        var totals = totalsByMonth[month];
        var instruments = totals.Instruments.Select(pair => new InstrumentContribution(
            pair.Key,
            pair.Value.Gain / totals.OpeningLevel,
            pair.Value.Expenses
        ));

        // Subtracting from zero avoids a negative zero when there is no fee.
        return new MonthContributions(month, [.. instruments], 0 - (totals.Fees / totals.OpeningLevel));
    }

    private sealed class MonthTotals
    {
        public double OpeningLevel { get; init; }

        public SortedDictionary<string, (double Gain, double Expenses)> Instruments { get; } = new(Names.Comparer);

        public double Fees { get; set; }
    }
}
