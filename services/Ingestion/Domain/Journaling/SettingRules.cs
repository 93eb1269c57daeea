namespace Mpi.Ingestion.Domain;

/// <summary>The limits on the values of a methodology, a return policy and an objective.</summary>
/// <remarks>Each method gives the reason why the values cannot be recorded, or null if they can.</remarks>
internal static class SettingRules
{
    public static Refusal? Check(this Methodology methodology) =>
        methodology switch
        {
            { ExtremeReturn: not (> 0 and <= 1) } => "The extreme return must be above 0% and at most 100%.",
            { DeadlineDay: < 1 or > 28 } => "The deadline day must be from 1 to 28.",
            { RiskWindowMonths: < 12 or > 120 } => "The risk window must be from 12 to 120 months.",
            _ when !(
                    0 < methodology.LowVolatilityUnder
                    && methodology.LowVolatilityUnder < methodology.MediumVolatilityUpTo
                    && methodology.MediumVolatilityUpTo < 1
                ) => "The volatility limits must rise from LOW to MEDIUM, between 0% and 100%.",
            _ when !(
                    0 < methodology.LowDrawdownUpTo
                    && methodology.LowDrawdownUpTo < methodology.MediumDrawdownUpTo
                    && methodology.MediumDrawdownUpTo < 1
                ) => "The drawdown limits must rise from LOW to MEDIUM, between 0% and 100%.",
            { QuartersBeforeMove: < 1 } => "At least 1 quarter must pass before a move.",
            { MoveMargin: not (> 0 and < 1) } => "The move margin must be between 0% and 100%.",
            { MinimumManagers: < 3 } =>
                "An index needs at least 3 managers, or one of them could work out another's figures.",
            { Materiality: not (>= 0 and < 1) } => "Materiality must be from 0% to under 100%.",
            { ManagerWeightCap: not (null or (> 0 and <= 1)) } =>
                "The cap on a manager's weight must be above 0% and at most 100%.",
            { FreezeQuarters: < 1 or > 400 } => "From 1 to 400 quarters must stay open to restatement, or give none.",
            { PercentileManagers: < 5 } =>
                "Percentiles need at least 5 managers, or a quartile would reveal the best or the worst.",
            _ => null,
        };

    public static Refusal? Check(this ReturnPolicy policy) =>
        policy switch
        {
            { LargeFlow: { Share: null, Amount: null } or { Share: <= 0 } or { Amount: <= 0 } } =>
                "A large flow is a positive share or amount.",
            { LargeFlow.Days: < 1 or > 31 } => "Flows can be summed over 1 to 31 days.",
            { Fees: { } tiers } when tiers.Exists(tier => tier is not { Rate: >= 0 and <= 0.1, Over: >= 0 }) =>
                "A fee is from 0% to 10% a year.",
            { Fees: { } tiers }
                when tiers is not [{ Over: 0 }, ..]
                    || tiers.Zip(tiers.Skip(1)).Any(pair => pair.First.Over >= pair.Second.Over) =>
                "A fee schedule starts at 0, and each tier starts above the one before.",
            { ReportedGross: true, Fees: null } => "Gross returns need a fee schedule to make them net.",
            _ => null,
        };

    public static Refusal? Check(this Objective objective) =>
        objective switch
        {
            { IsMonthly: true, Years: not (>= 1 and <= 50) } =>
                "Give the horizon in years, from 1 to 50, such as 5 or 3-5.",
            _ when objective.LongerYears <= objective.Years || objective.LongerYears > 50 =>
                "Write a range of years with the shorter first, such as 3-5.",
            { NeedsBenchmark: false, Target: null } => "This objective needs a target.",
            { NeedsBenchmark: true, Benchmark: null } => "This objective needs a benchmark.",
            { Type: ObjectiveType.RiskAdjusted or ObjectiveType.Track, Target: not null } =>
                "This objective has no target.",
            { Type: ObjectiveType.Track, AssetClass: null, Limit: not >= 0 } =>
                "Tracking needs an asset class or a limit.",
            { Type: not (ObjectiveType.TargetVolatility or ObjectiveType.RelativeVolatility), LowerBound: not null } =>
                "Only a volatility objective has a lower bound.",
            _ when objective.LowerBound >= (objective.Target ?? 1) => "The lower bound must be under the target.",
            _ => null,
        };
}
