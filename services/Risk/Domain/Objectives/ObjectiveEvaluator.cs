using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>The share of rolling windows in which an objective was met.</summary>
internal static class ObjectiveEvaluator
{
    private const string NoRate = "no-success-rate";

    /// <param name="monthly">The strategy's monthly returns. Yields and tracking use the series that the objective names instead.</param>
    public static SuccessRate Of(Objective objective, ReturnSeries monthly, MarketData market)
    {
        var benchmark = !objective.NeedsBenchmark
            ? null
            : new[] { objective.Benchmark, objective.StandIn }.FirstOrDefault(Exists);
        if (objective.NeedsBenchmark && benchmark is null)
            return Absent(objective, $"There is no series for the benchmark {objective.Benchmark}.", []);
        if (!objective.IsMonthly && !Exists(objective.Series))
            return Absent(objective, $"There is no series for {objective.Series}.", []);

        var since = (objective.Since - 1)?.LastDay ?? DateOnly.MinValue;
        var returns = objective.IsMonthly ? new ReturnObjective(objective, monthly, market.Benchmark(benchmark)) : null;
        var windows = returns?.Windows()
            ?? (
                objective.Type == ObjectiveType.Track
                    ? TrackingObjective.Windows(objective, since, market[ReferenceKind.Prices], benchmark!)
                    : YieldObjective.Windows(objective, since, market[ReferenceKind.Incomes], benchmark)
            );
        if (benchmark is not null && benchmark != objective.Benchmark)
            windows.Doubts.Add(
                new Finding(
                    Severity.Note,
                    "stand-in",
                    $"{objective.Benchmark} has no series, so {benchmark} stands in for it."
                )
            );

        return Summarise(objective, windows, benchmark) with
        {
            Years = returns?.Years,
            Benchmark = benchmark,
        };

        bool Exists(string? name) =>
            name is not null
            && (
                objective.IsMonthly ? market.Benchmark(name) is not null
                : objective.Type == ObjectiveType.Track ? market[ReferenceKind.Prices].Series.ContainsKey(name)
                : market[ReferenceKind.Incomes].Series.ContainsKey(ReferenceTable.IncomeNames(name).Close)
            );
    }

    private static SuccessRate Summarise(Objective objective, ObjectiveWindows windows, string? benchmark)
    {
        var judged = windows.All.FindAll(window => window.Met.HasValue);
        var causes = windows
            .All.Where(window => !window.Met.HasValue)
            .CountBy(window => window.Met.AbsentBecause!)
            .ToList();
        if (judged.Count == 0)
        {
            var reason =
                causes.Count > 0
                    ? $"No window is complete. {causes[^1].Key}"
                    : $"The history{(benchmark is null ? "" : $" that it shares with {benchmark}")} is shorter than one window.";
            return Absent(objective, reason, windows.Doubts);
        }

        var leftOut = causes.Select(cause => new Finding(
            Severity.Warning,
            "windows-left-out",
            $"{cause.Key} {(cause.Value == 1 ? "1 window is" : $"{cause.Value:N0} windows are")} left out."
        ));
        ImmutableList<Finding> findings = [.. leftOut, .. windows.Doubts];
        return new SuccessRate(objective, judged.Count, judged.Count(window => window.Met.Value))
        {
            First = judged[0].End,
            Last = judged[^1].End,
            Findings = findings.IsEmpty ? null : findings,
        };
    }

    private static SuccessRate Absent(Objective objective, string because, List<Finding> doubts) =>
        new(objective, 0, 0)
        {
            AbsentBecause = because,
            Findings = [new Finding(Severity.Warning, NoRate, because), .. doubts],
        };
}
