namespace Mpi.Performance;

/// <summary>Statistics of consecutive monthly returns, all as unrounded fractions.</summary>
internal static class Statistics
{
    /// <summary>The largest return or weight that is taken in. Sums and squares of such numbers stay finite.</summary>
    public const double Largest = 1e6;

    private const int MonthsInYear = 12;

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

    /// <summary>Π(1 + r) − 1.</summary>
    public static double Cumulative(IEnumerable<double> returns) => Growth(returns) - 1;

    /// <summary>Π(1 + r)^(12/n) − 1. Nothing under a year is annualised.</summary>
    public static double? Annualised(IReadOnlyList<double> returns) =>
        returns.Count < MonthsInYear ? null : Math.Pow(Growth(returns), (double)MonthsInYear / returns.Count) - 1;

    /// <summary>The standard deviation times √12. It divides by n, or by n − 1 for a sample. Nothing under a year is annualised.</summary>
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

    /// <summary>The largest fall from a peak, as a positive number. The opening value is a peak.</summary>
    public static double MaxDrawdown(IEnumerable<double> returns)
    {
        var deepest = 0.0;
        foreach (var drawdown in Drawdown.Series(returns as double[] ?? [.. returns]))
            deepest = Math.Max(deepest, -drawdown);
        return deepest;
    }

    /// <summary>The annualised deviation of return minus benchmark.</summary>
    public static double? TrackingError(
        IReadOnlyList<double> returns,
        IReadOnlyList<double> benchmark,
        bool sample = false
    ) => Volatility([.. returns.Zip(benchmark, (own, other) => own - other)], sample);

    /// <summary>GIPS 32.A.32: twelve times the mean of (1 + r)/(1 + b) − 1, over the annualised deviation of the same.</summary>
    /// <returns>Null when the relative returns do not vary, because the ratio then has no meaning.</returns>
    public static double? InformationRatio(
        IReadOnlyList<double> returns,
        IReadOnlyList<double> benchmark,
        bool sample = false
    ) => SharpeRatio([.. returns.Zip(benchmark, (own, other) => ((1 + own) / (1 + other)) - 1)], sample);

    /// <summary>Twelve times the mean over the annualised deviation. Of returns over the risk-free rate, it is the Sharpe ratio.</summary>
    public static double? SharpeRatio(IReadOnlyList<double> excess, bool sample = false) =>
        Volatility(excess, sample) is > 1e-12 and var deviation ? Mean(excess) * MonthsInYear / deviation : null;

    /// <summary>Twelve times the mean excess return, over √12 times the root mean square of the shortfalls, counting all months.</summary>
    public static double? Sortino(IReadOnlyList<double> excess) =>
        excess.Count >= MonthsInYear
        && Math.Sqrt(Mean(excess.Select(value => value < 0 ? value * value : 0)) * MonthsInYear)
            is > 1e-12
                and var downside
            ? Mean(excess) * MonthsInYear / downside
            : null;

    /// <summary>Interpolates as Excel's PERCENTILE.INC.</summary>
    public static double Percentile(ReadOnlySpan<double> ascending, double share)
    {
        var rank = share * (ascending.Length - 1);
        var below = (int)rank;
        return below + 1 < ascending.Length
            ? ascending[below] + ((rank - below) * (ascending[below + 1] - ascending[below]))
            : ascending[below];
    }

    /// <remarks>Reorders <paramref name="values"/>.</remarks>
    public static double Median(Span<double> values)
    {
        var middle = values.Length / 2;
        Quickselect.Place(values, middle);
        if (values.Length % 2 == 1)
            return values[middle];

        var below = values[0];
        foreach (var value in values[..middle])
            below = value > below ? value : below;
        return below + (0.5 * (values[middle] - below));
    }

    /// <summary>Rounds to 12 places, which hides the last bits in which platforms' <see cref="Math.Pow"/> differ.</summary>
    /// <remarks>Adding zero turns −0 into 0.</remarks>
    public static double RoundForPublication(double figure) =>
        Math.Round(figure, 12, MidpointRounding.AwayFromZero) + 0.0;

    public static double? RoundForPublication(double? figure) =>
        figure is { } value ? RoundForPublication(value) : null;

    /// <summary>A value after one more month.</summary>
    /// <remarks>It stops short of infinity, which no draft could hold: absurd returns must reach the operator who can void them.</remarks>
    public static double Link(double value, double monthly) => Math.Min(value * (1 + monthly), double.MaxValue);

    private static double Growth(IEnumerable<double> returns)
    {
        var value = 1.0;
        foreach (var monthly in returns as double[] ?? [.. returns])
            value = Link(value, monthly);
        return value;
    }
}
