using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>When a mandate is consistently or significantly outside a category. Only an operator moves it.</summary>
internal static class ReclassificationRules
{
    /// <param name="since">The quarter from which the mandate has been where it is.</param>
    public static ImmutableList<Recommendation> Recommend(
        ReturnSeries series,
        RiskMeasure latest,
        Quarter since,
        MethodologySchedule schedule
    )
    {
        var methodology = schedule.In(latest.Month.Quarter);
        var quarters = methodology.QuartersBeforeMove;

        // Only whole quarters make a run.
        var lastWhole = (latest.Month + 1).Quarter - 1;
        RiskCategory?[] run =
            lastWhole - (quarters - 1) < since
                ? [null]
                :
                [
                    .. (lastWhole - (quarters - 1))
                        .Through(lastWhole)
                        .Select(quarter =>
                            RiskClassifier.Measure(series, quarter.LastMonth, schedule.In(quarter))?.Category
                        ),
                ];
        return
        [
            .. from category in Enum.GetValues<RiskCategory>()
            where category != latest.Category
            let because = Breach(category, latest, methodology)
                ?? (
                    Array.TrueForAll(run, measured => measured is not null && measured != category)
                        ? $"It has measured outside {category} for {quarters} quarters running."
                        : null
                )
            where because is not null
            select new Recommendation(category, latest.Category, because),
        ];
    }

    private static string? Breach(RiskCategory category, RiskMeasure latest, Methodology methodology)
    {
        (double? Floor, double? Ceiling) band = category switch
        {
            RiskCategory.LOW => (null, methodology.LowVolatilityUnder),
            RiskCategory.MEDIUM => (methodology.LowVolatilityUnder, methodology.MediumVolatilityUpTo),
            _ => (methodology.MediumVolatilityUpTo, null),
        };

        if (RiskClassifier.OfDrawdown(latest.Drawdown, methodology) > category)
            return $"Its drawdown of {latest.Drawdown:0.00%} is past the limit of {category}.";
        if (
            band.Ceiling is { } top
            && latest.Volatility > RiskClassifier.Comparable(top * (1 + methodology.MoveMargin))
        )
            return $"Its volatility of {latest.Volatility:0.00%} is far above the {top:0.##%} at which {category} ends.";
        return
            band.Floor is { } bottom
            && latest.Volatility < RiskClassifier.Comparable(bottom * (1 - methodology.MoveMargin))
            ? $"Its volatility of {latest.Volatility:0.00%} is far below the {bottom:0.##%} at which {category} starts."
            : null;
    }
}
