using Mpi.Performance;
using static Mpi.Risk.Domain.ObjectiveWindows;

namespace Mpi.Risk.Domain;

/// <summary>
/// Evaluates a return, volatility or risk-adjusted return objective on monthly returns (docs/success-rates.md).
/// </summary>
internal sealed class ReturnObjective
{
    // A volatility below this is floating-point noise, and is treated as zero.
    private const double NegligibleVolatility = 1e-12;

    private readonly Objective objective;
    private readonly ReturnSeries history;
    private readonly ReturnSeries? benchmark;

    public ReturnObjective(Objective objective, ReturnSeries monthly, ReturnSeries? benchmark)
    {
        this.objective = objective;
        this.benchmark = benchmark;

        // History from before the objective applied is left out.
        history = new ReturnSeries(monthly.Months.Where(month => !(month.Month < objective.Since)))
        {
            Name = monthly.Name,
        };

        // A horizon such as 3 to 5 years uses the longer period once the series and its benchmark share that many
        // unbroken years.
        var shared = new ReturnSeries(
            history.Months.Where(month => benchmark is null || benchmark.In(month.Month) is not null)
        );
        var longestRun = shared.ConsecutiveRuns().Select(run => run.Count).DefaultIfEmpty().Max();
        Years = longestRun >= 12 * objective.LongerYears ? objective.LongerYears!.Value : objective.Years!.Value;
    }

    /// <summary>The length of each window, in years.</summary>
    public int Years { get; }

    /// <summary>
    /// One window for each month end, from the first that could have a complete window to the strategy's last.
    /// </summary>
    public ObjectiveWindows Windows()
    {
        var windows = new ObjectiveWindows();
        var months = 12 * Years;
        var first = new[] { history.First, benchmark?.First }.Max();
        var last = history.Last;
        for (var end = first + (months - 1); end <= last; end += 1)
            windows.All.Add((end.Value.LastDay, Evaluate(end.Value, months)));

        if (Years < objective.LongerYears && last - first + 1 >= 12 * objective.LongerYears)
        {
            var message =
                $"There is no period of {objective.LongerYears} years without a gap, so the horizon is {Years} years.";
            windows.Findings.Add(new Finding(Severity.Warning, "shorter-horizon", message));
        }

        return windows;
    }

    private static double Return(double[] window) => Statistics.Annualised(window)!.Value;

    private static double Volatility(double[] window) => Statistics.Volatility(window)!.Value;

    private Calculated<bool> Evaluate(Month end, int months)
    {
        var returns = history.Window(end, months);
        var benchmarkReturns = benchmark?.Window(end, months);
        return (returns.AbsentBecause ?? benchmarkReturns?.AbsentBecause) is { } reason
            ? new Absent(reason)
            : IsMet(returns.Value, benchmarkReturns?.Value);
    }

    private bool IsMet(double[] returns, double[]? benchmarkReturns)
    {
        return objective.Type switch
        {
            ObjectiveType.TargetReturn => AtLeast(Return(returns), objective.Target!.Value),
            ObjectiveType.RelativeReturn => AtLeast(
                Return(returns),
                Return(benchmarkReturns!) + (objective.Target ?? 0)
            ),
            ObjectiveType.TargetVolatility => IsVolatilityInRange(1),
            ObjectiveType.RelativeVolatility => IsVolatilityInRange(Volatility(benchmarkReturns!)),
            _ => MeetsRiskAdjustedReturn(Volatility(returns), Volatility(benchmarkReturns!)),
        };

        // Compares return per unit of volatility. If one series has no volatility, cross-multiply to avoid dividing by
        // zero. If neither has any, compare the returns.
        bool MeetsRiskAdjustedReturn(double volatility, double benchmarkVolatility) =>
            (volatility < NegligibleVolatility, benchmarkVolatility < NegligibleVolatility) switch
            {
                (true, true) => AtLeast(Return(returns), Return(benchmarkReturns!)),
                (false, false) => AtLeast(
                    Return(returns) / volatility,
                    Return(benchmarkReturns!) / benchmarkVolatility
                ),
                _ => Return(returns) * benchmarkVolatility >= Return(benchmarkReturns!) * volatility,
            };

        // The target and the lower bound are multiples of the scale: 1, or the benchmark's volatility.
        bool IsVolatilityInRange(double scale) =>
            AtLeast((objective.Target ?? 1) * scale, Volatility(returns))
            && !(objective.LowerBound is { } floor && AtLeast(floor * scale, Volatility(returns)));
    }
}
