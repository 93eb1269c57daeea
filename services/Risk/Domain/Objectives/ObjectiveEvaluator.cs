using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>
/// Calculates an objective's success rate: the share of rolling windows in which it was met (docs/success-rates.md).
/// </summary>
internal static class ObjectiveEvaluator
{
    private const string NoRateRule = "no-success-rate";

    /// <param name="monthly">
    /// The strategy's monthly returns. Yield and tracking objectives use the series that they name instead.
    /// </param>
    public static SuccessRate Evaluate(Objective objective, ReturnSeries monthly, MarketData market)
    {
        var benchmark = !objective.NeedsBenchmark
            ? null
            : new[] { objective.Benchmark, objective.StandIn }.FirstOrDefault(Exists);
        if (objective.NeedsBenchmark && benchmark is null)
            return WithoutRate(objective, $"There is no series for the benchmark {objective.Benchmark}.", []);
        if (!objective.IsMonthly && !Exists(objective.Series))
            return WithoutRate(objective, $"There is no series for {objective.Series}.", []);

        var returnObjective = objective.IsMonthly
            ? new ReturnObjective(objective, monthly, market.Benchmark(benchmark))
            : null;
        var windows = returnObjective?.Windows() ?? TrackingOrYieldWindows(objective, market, benchmark);
        if (benchmark is not null && benchmark != objective.Benchmark)
            windows.Findings.Add(
                new Finding(
                    Severity.Note,
                    "stand-in",
                    $"{objective.Benchmark} has no series, so {benchmark} stands in for it."
                )
            );

        return Summarise(objective, windows, benchmark) with
        {
            Years = returnObjective?.Years,
            Benchmark = benchmark,
        };

        bool Exists(string? name) => name is not null && HasSeries(objective, market, name);
    }

    /// <summary>Whether the named series exists in the kind of data that the objective is measured on.</summary>
    private static bool HasSeries(Objective objective, MarketData market, string name)
    {
        if (objective.IsMonthly)
            return market.Benchmark(name) is not null;

        return objective.Type == ObjectiveType.Track
            ? market[ReferenceKind.Prices].Series.ContainsKey(name)
            : market[ReferenceKind.Incomes].Series.ContainsKey(ReferenceTable.IncomeNames(name).Close);
    }

    private static ObjectiveWindows TrackingOrYieldWindows(Objective objective, MarketData market, string? benchmark)
    {
        var since = (objective.Since - 1)?.LastDay ?? DateOnly.MinValue;
        return objective.Type == ObjectiveType.Track
            ? TrackingObjective.Windows(objective, since, market[ReferenceKind.Prices], benchmark!)
            : YieldObjective.Windows(objective, since, market[ReferenceKind.Incomes], benchmark);
    }

    private static SuccessRate Summarise(Objective objective, ObjectiveWindows windows, string? benchmark)
    {
        var evaluated = windows.All.FindAll(window => window.Met.HasValue);
        var causes = windows
            .All.Where(window => !window.Met.HasValue)
            .CountBy(window => window.Met.AbsentBecause!)
            .ToList();
        if (evaluated.Count == 0)
        {
            var reason =
                causes.Count > 0
                    ? $"No window is complete. {causes[^1].Key}"
                    : $"The history{(benchmark is null ? "" : $" that it shares with {benchmark}")} is shorter than one window.";
            return WithoutRate(objective, reason, windows.Findings);
        }

        var leftOut = causes.Select(cause => new Finding(
            Severity.Warning,
            "windows-left-out",
            $"{cause.Key} {(cause.Value == 1 ? "1 window is" : $"{cause.Value:N0} windows are")} left out."
        ));
        ImmutableList<Finding> findings = [.. leftOut, .. windows.Findings];
        return new SuccessRate(objective, evaluated.Count, evaluated.Count(window => window.Met.Value))
        {
            First = evaluated[0].End,
            Last = evaluated[^1].End,
            Findings = findings.IsEmpty ? null : findings,
        };
    }

    private static SuccessRate WithoutRate(Objective objective, string reason, List<Finding> findings) =>
        new(objective, 0, 0)
        {
            AbsentBecause = reason,
            Findings = [new Finding(Severity.Warning, NoRateRule, reason), .. findings],
        };
}
