using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>An objective that is judged on the yield at each month end.</summary>
internal static class YieldObjective
{
    public static ObjectiveWindows Windows(
        Objective objective,
        DateOnly since,
        ReferenceTable incomes,
        string? benchmark
    )
    {
        var own = new IncomeHistory(objective.Series!, incomes);
        var other = benchmark is null ? null : new IncomeHistory(benchmark, incomes);
        var windows = new ObjectiveWindows();
        windows.Doubts.AddRange([.. own.Doubts, .. other?.Doubts ?? []]);

        // A yield needs the twelve months before it to have been observed.
        var first = new[] { own.FirstMonth, other?.FirstMonth }.Max()!.Value + 12;
        for (var month = first; month <= own.LastWholeMonth; month += 1)
        {
            if ((month - 12).LastDay >= since)
                windows.All.Add((month.LastDay, Judge(objective, own.YieldAt(month), other?.YieldAt(month))));
        }

        return windows;
    }

    private static Calculated<bool> Judge(Objective objective, Calculated<double> own, Calculated<double>? other) =>
        (own.AbsentBecause ?? other?.AbsentBecause) is { } reason
            ? new Absent(reason)
            : ObjectiveWindows.AtLeast(own.Value, (objective.Target ?? 1) * (other?.Value ?? 1));
}
