using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>The measured category: the higher of the volatility band and the drawdown band.</summary>
internal static class RiskClassifier
{
    /// <returns>Null if a month of the window is missing.</returns>
    public static RiskMeasure? Measure(ReturnSeries series, Month last, Methodology methodology)
    {
        if (series.Window(last, methodology.RiskWindowMonths) is not { HasValue: true, Value: var window })
            return null;

        var volatility = Comparable(Statistics.Volatility(window, methodology.SampleDeviation)!.Value);
        var drawdown = Comparable(Statistics.MaxDrawdown(window));
        var category = new[] { OfVolatility(volatility, methodology), OfDrawdown(drawdown, methodology) }.Max();
        return new RiskMeasure(last, volatility, drawdown, category);
    }

    public static RiskCategory OfVolatility(double volatility, Methodology methodology) =>
        volatility < methodology.LowVolatilityUnder ? RiskCategory.LOW
        : volatility <= methodology.MediumVolatilityUpTo ? RiskCategory.MEDIUM
        : RiskCategory.HIGH;

    public static RiskCategory OfDrawdown(double drawdown, Methodology methodology) =>
        drawdown <= methodology.LowDrawdownUpTo ? RiskCategory.LOW
        : drawdown <= methodology.MediumDrawdownUpTo ? RiskCategory.MEDIUM
        : RiskCategory.HIGH;

    /// <summary>Ten places, so that a fall of exactly 10% is not put over the edge by binary arithmetic.</summary>
    public static double Comparable(double figure) => Math.Round(figure, 10, MidpointRounding.AwayFromZero);
}
