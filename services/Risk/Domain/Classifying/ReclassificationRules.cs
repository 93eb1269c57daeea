using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>
/// Recommends moving a mandate that is consistently or significantly outside its risk category (docs/methodology.md,
/// "Risk categories"). Only an operator can make the move.
/// </summary>
internal static class ReclassificationRules
{
    /// <summary>A recommendation for each category that the mandate should leave, if it is in that category.</summary>
    /// <param name="since">The quarter from which the mandate has been in its present category.</param>
    public static ImmutableList<Recommendation> Recommend(
        ReturnSeries series,
        RiskMeasure latest,
        Quarter since,
        MethodologySchedule schedule
    )
    {
        var methodology = schedule.In(latest.Month.Quarter);
        var quarters = methodology.QuartersBeforeMove;

        // Only complete quarters count, and none from before the mandate entered its category.
        var lastQuarter = (latest.Month + 1).Quarter - 1;
        var firstQuarter = lastQuarter - (quarters - 1);
        var recentCategories =
            firstQuarter < since ? null : firstQuarter.Through(lastQuarter).Select(MeasuredCategory).ToList();

        var recommendations = new List<Recommendation>();
        foreach (var category in Enum.GetValues<RiskCategory>().Where(category => category != latest.Category))
        {
            if ((SignificantBreach(category, latest, methodology) ?? PersistentBreach(category)) is { } reason)
                recommendations.Add(new Recommendation(category, latest.Category, reason));
        }

        return [.. recommendations];

        RiskCategory? MeasuredCategory(Quarter quarter) =>
            RiskClassifier.Measure(series, quarter.LastMonth, schedule.In(quarter))?.Category;

        string? PersistentBreach(RiskCategory category) =>
            recentCategories?.TrueForAll(measured => measured is not null && measured != category) == true
                ? $"It has measured outside {category} for {quarters} quarters running."
                : null;
    }

    /// <summary>
    /// Why the latest measure is far enough outside a category to recommend a move at once, or null if it is not.
    /// </summary>
    private static string? SignificantBreach(RiskCategory category, RiskMeasure latest, Methodology methodology)
    {
        (double? Floor, double? Ceiling) band = category switch
        {
            RiskCategory.LOW => (null, methodology.LowVolatilityUnder),
            RiskCategory.MEDIUM => (methodology.LowVolatilityUnder, methodology.MediumVolatilityUpTo),
            _ => (methodology.MediumVolatilityUpTo, null),
        };

        if (RiskClassifier.DrawdownBand(latest.Drawdown, methodology) > category)
            return $"Its drawdown of {latest.Drawdown:0.00%} is past the limit of {category}.";
        if (
            band.Ceiling is { } top
            && latest.Volatility > RiskClassifier.RoundForComparison(top * (1 + methodology.MoveMargin))
        )
            return $"Its volatility of {latest.Volatility:0.00%} is far above the {top:0.##%} at which {category} ends.";
        return
            band.Floor is { } bottom
            && latest.Volatility < RiskClassifier.RoundForComparison(bottom * (1 - methodology.MoveMargin))
            ? $"Its volatility of {latest.Volatility:0.00%} is far below the {bottom:0.##%} at which {category} starts."
            : null;
    }
}
