namespace Mpi.Performance;

/// <summary>Statistics of consecutive monthly returns, all as unrounded fractions.</summary>
/// <remarks>The formulas are those of docs/methodology.md, "Statistics".</remarks>
internal static class Statistics
{
    /// <summary>
    /// The largest return or weight that is accepted as input. The limit keeps sums and squares finite.
    /// </summary>
    public const double MaxInputValue = 1e6;

    /// <summary>A return of -100%. A valid return is greater than this.</summary>
    public const double TotalLoss = -1;

    private const int MonthsInYear = 12;

    // A deviation this small is floating-point noise, so a ratio is not divided by it.
    private const double NegligibleDeviation = 1e-12;

    public static double Mean(IEnumerable<double> values)
    {
        var sum = new Sum();
        foreach (var value in values)
            sum.Add(value);
        return sum.Mean;
    }

    public static double WeightedMean(IEnumerable<(double Value, double Weight)> values)
    {
        var (products, weights) = (new Sum(), new Sum());
        foreach (var (value, weight) in values)
        {
            products.Add(value * weight);
            weights.Add(weight);
        }
        return products.Total / weights.Total;
    }

    /// <summary>The cumulative return, linked geometrically: Π(1 + r) − 1.</summary>
    public static double Cumulative(IEnumerable<double> returns) => Growth(returns) - 1;

    /// <summary>The annualised return: Π(1 + r)^(12/n) − 1. Null for fewer than 12 months.</summary>
    public static double? Annualised(IReadOnlyList<double> returns) =>
        returns.Count < MonthsInYear ? null : Math.Pow(Growth(returns), (double)MonthsInYear / returns.Count) - 1;

    /// <summary>
    /// The annualised volatility: the standard deviation times √12. The variance divides by n, or by n − 1 for a
    /// sample. Null for fewer than 12 months.
    /// </summary>
    public static double? Volatility(IReadOnlyList<double> returns, bool sample = false)
    {
        if (returns.Count < MonthsInYear)
            return null;

        var mean = Mean(returns);
        var squares = new Sum();
        foreach (var value in returns)
            squares.Add((value - mean) * (value - mean));
        return Math.Sqrt(squares.Total / (returns.Count - (sample ? 1 : 0)) * MonthsInYear);
    }

    /// <summary>The largest fall from a peak, as a positive number. The opening value counts as a peak.</summary>
    public static double MaxDrawdown(IEnumerable<double> returns)
    {
        var deepest = 0.0;
        foreach (var drawdown in Drawdown.Series(returns as double[] ?? [.. returns]))
            deepest = Math.Max(deepest, -drawdown);
        return deepest;
    }

    /// <summary>The tracking error: the annualised standard deviation of return minus benchmark.</summary>
    public static double? TrackingError(
        IReadOnlyList<double> returns,
        IReadOnlyList<double> benchmark,
        bool sample = false
    ) => Volatility([.. returns.Zip(benchmark, (monthly, benchmarkReturn) => monthly - benchmarkReturn)], sample);

    /// <summary>
    /// The information ratio of GIPS 32.A.32: twelve times the mean of the relative returns (1 + r)/(1 + b) − 1,
    /// divided by their annualised standard deviation.
    /// </summary>
    /// <returns>Null when the relative returns do not vary, because the ratio then has no meaning.</returns>
    public static double? InformationRatio(
        IReadOnlyList<double> returns,
        IReadOnlyList<double> benchmark,
        bool sample = false
    ) =>
        SharpeRatio(
            [.. returns.Zip(benchmark, (monthly, benchmarkReturn) => ((1 + monthly) / (1 + benchmarkReturn)) - 1)],
            sample
        );

    /// <summary>
    /// Twelve times the mean excess return, divided by its annualised standard deviation. This is the Sharpe ratio for
    /// returns in excess of the risk-free rate, and the information ratio for returns relative to a benchmark.
    /// </summary>
    public static double? SharpeRatio(IReadOnlyList<double> excess, bool sample = false) =>
        Volatility(excess, sample) is > NegligibleDeviation and var deviation
            ? Mean(excess) * MonthsInYear / deviation
            : null;

    /// <summary>
    /// The Sortino ratio: twelve times the mean excess return, divided by the annualised downside deviation. That is
    /// √12 times the root mean square of the negative excess returns, with every other month counted as zero.
    /// </summary>
    public static double? Sortino(IReadOnlyList<double> excess)
    {
        if (excess.Count < MonthsInYear)
            return null;

        var meanSquaredShortfall = Mean(excess.Select(value => value < 0 ? value * value : 0));
        var downsideDeviation = Math.Sqrt(meanSquaredShortfall * MonthsInYear);
        return downsideDeviation > NegligibleDeviation ? Mean(excess) * MonthsInYear / downsideDeviation : null;
    }

    /// <summary>
    /// A percentile of sorted values, interpolated as in Excel's PERCENTILE.INC. A share of 0.5 is the median.
    /// </summary>
    public static double Percentile(ReadOnlySpan<double> ascending, double share)
    {
        var rank = share * (ascending.Length - 1);
        var below = (int)rank;
        return below + 1 < ascending.Length
            ? ascending[below] + ((rank - below) * (ascending[below + 1] - ascending[below]))
            : ascending[below];
    }

    /// <summary>The median, found in linear time without sorting.</summary>
    /// <remarks>Reorders <paramref name="values"/>.</remarks>
    public static double Median(Span<double> values)
    {
        var middle = values.Length / 2;
        Quickselect.MoveToRank(values, middle);
        if (values.Length % 2 == 1)
            return values[middle];

        // With an even count, the other middle value is the largest of the lower half.
        var below = values[0];
        foreach (var value in values[..middle])
            below = value > below ? value : below;
        return below + (0.5 * (values[middle] - below));
    }

    /// <summary>
    /// Rounds to 12 decimal places, so that a figure is the same on every platform even though the last bits of
    /// <see cref="Math.Pow"/> differ.
    /// </summary>
    /// <remarks>Adding zero turns −0 into 0.</remarks>
    public static double RoundForPublication(double figure) =>
        Math.Round(figure, 12, MidpointRounding.AwayFromZero) + 0.0;

    public static double? RoundForPublication(double? figure) =>
        figure is { } value ? RoundForPublication(value) : null;

    /// <summary>Compounds a value by one month's return.</summary>
    /// <remarks>
    /// The result is capped below infinity, which a draft cannot store. Impossibly large returns must still produce a
    /// draft, so that the operator sees them and can void the file.
    /// </remarks>
    public static double Compound(double value, double monthly) => Math.Min(value * (1 + monthly), double.MaxValue);

    private static double Growth(IEnumerable<double> returns)
    {
        var value = 1.0;
        foreach (var monthly in returns as double[] ?? [.. returns])
            value = Compound(value, monthly);
        return value;
    }
}
