using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>
/// Measures a mandate's risk. Its category is the higher of its volatility band and its drawdown band
/// (docs/methodology.md, "Risk categories").
/// </summary>
internal static class RiskClassifier
{
    /// <returns>Null if a month of the window is missing.</returns>
    public static RiskMeasure? Measure(ReturnSeries series, Month last, Methodology methodology)
    {
        if (series.Window(last, methodology.RiskWindowMonths) is not { HasValue: true, Value: var window })
            return null;

        var volatility = RoundForComparison(Statistics.Volatility(window, methodology.SampleDeviation)!.Value);
        var drawdown = RoundForComparison(Statistics.MaxDrawdown(window));
        var category = HigherOf(VolatilityBand(volatility, methodology), DrawdownBand(drawdown, methodology));
        return new RiskMeasure(last, volatility, drawdown, category);
    }

    public static RiskCategory VolatilityBand(double volatility, Methodology methodology)
    {
        if (volatility < methodology.LowVolatilityUnder)
            return RiskCategory.LOW;

        return volatility <= methodology.MediumVolatilityUpTo ? RiskCategory.MEDIUM : RiskCategory.HIGH;
    }

    public static RiskCategory DrawdownBand(double drawdown, Methodology methodology)
    {
        if (drawdown <= methodology.LowDrawdownUpTo)
            return RiskCategory.LOW;

        return drawdown <= methodology.MediumDrawdownUpTo ? RiskCategory.MEDIUM : RiskCategory.HIGH;
    }

    /// <summary>The riskier category. <see cref="RiskCategory"/> is declared in order of increasing risk.</summary>
    private static RiskCategory HigherOf(RiskCategory first, RiskCategory second) => first > second ? first : second;

    /// <summary>
    /// Rounds to ten places before a comparison, so that floating-point error does not put a fall of exactly 10% over a
    /// limit of 10%.
    /// </summary>
    public static double RoundForComparison(double figure) => Math.Round(figure, 10, MidpointRounding.AwayFromZero);
}
