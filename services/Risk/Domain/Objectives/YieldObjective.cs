using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>
/// Evaluates a yield objective at each month end, against a target or a benchmark's yield (docs/success-rates.md).
/// </summary>
internal static class YieldObjective
{
    public static ObjectiveWindows Windows(
        Objective objective,
        DateOnly since,
        ReferenceTable incomes,
        string? benchmark
    )
    {
        var fund = new IncomeHistory(objective.Series!, incomes);
        var benchmarkFund = benchmark is null ? null : new IncomeHistory(benchmark, incomes);
        var windows = new ObjectiveWindows();
        windows.Findings.AddRange([.. fund.Findings, .. benchmarkFund?.Findings ?? []]);

        // A yield needs twelve months of history before it.
        var first = new[] { fund.FirstMonth, benchmarkFund?.FirstMonth }.Max()!.Value + 12;
        for (var month = first; month <= fund.LastWholeMonth; month += 1)
        {
            if ((month - 12).LastDay >= since)
                windows.All.Add(
                    (month.LastDay, Evaluate(objective, fund.YieldAt(month), benchmarkFund?.YieldAt(month)))
                );
        }

        return windows;
    }

    private static Calculated<bool> Evaluate(
        Objective objective,
        Calculated<double> fund,
        Calculated<double>? benchmarkFund
    ) =>
        (fund.AbsentBecause ?? benchmarkFund?.AbsentBecause) is { } reason
            ? new Absent(reason)
            : ObjectiveWindows.AtLeast(fund.Value, (objective.Target ?? 1) * (benchmarkFund?.Value ?? 1));
}
