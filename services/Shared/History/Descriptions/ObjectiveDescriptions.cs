namespace Mpi.History;

/// <summary>Describes an investment objective, as a phrase that completes "To achieve ...".</summary>
internal static class ObjectiveDescriptions
{
    public static string Describe(this Objective objective) => DescribeAim(objective) + DescribeHorizon(objective);

    private static string DescribeAim(Objective objective)
    {
        var (target, benchmark) = (objective.Target, objective.Benchmark);
        var margin = target is null or 0 ? "" : $" plus {target:0.##%} a year";
        var lowerBound = objective.LowerBound is null ? "" : $"above {objective.LowerBound:0.##%} and ";
        return objective.Type switch
        {
            ObjectiveType.TargetReturn => $"a return of at least {target:0.##%} a year",
            ObjectiveType.RelativeReturn => $"a return of at least {benchmark}'s{margin}",
            ObjectiveType.TargetYield => $"a yield of at least {target:0.##%}",
            ObjectiveType.RelativeYield => $"a yield of at least {target ?? 1:0.##%} of {benchmark}'s",
            ObjectiveType.TargetVolatility => $"volatility {lowerBound}up to {target:0.##%}",
            ObjectiveType.RelativeVolatility => $"volatility {lowerBound}up to {target ?? 1:0.##%} of {benchmark}'s",
            ObjectiveType.RiskAdjusted => $"a return for its risk of at least {benchmark}'s",
            _ => $"tracking {benchmark}",
        };
    }

    private static string DescribeHorizon(Objective objective)
    {
        if (!objective.IsMonthly)
            return "";

        var longer = objective.LongerYears is null ? "" : $" to {objective.LongerYears}";
        return $", over {objective.Years}{longer} years";
    }
}
