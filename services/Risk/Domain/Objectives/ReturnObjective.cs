using Mpi.History;
using Mpi.Performance;
using static Mpi.Risk.Domain.ObjectiveWindows;

namespace Mpi.Risk.Domain;

/// <summary>An objective that is judged on monthly returns: a return, a volatility, or a return for its risk.</summary>
internal sealed class ReturnObjective
{
    private const double Still = 1e-12;

    private readonly Objective objective;
    private readonly ReturnSeries history;
    private readonly ReturnSeries? benchmark;

    public ReturnObjective(Objective objective, ReturnSeries monthly, ReturnSeries? benchmark)
    {
        (this.objective, this.benchmark) = (objective, benchmark);
        history = new ReturnSeries(monthly.Months.Where(month => !(month.Month < objective.Since)))
        {
            Name = monthly.Name,
        };

        // A horizon such as 3 to 5 years is the longer one once that many years are unbroken.
        var shared = new ReturnSeries(
            history.Months.Where(month => benchmark is null || benchmark.In(month.Month) is not null)
        );
        var longestRun = shared.Runs().Select(run => run.Count).DefaultIfEmpty().Max();
        Years = longestRun >= 12 * objective.LongerYears ? objective.LongerYears!.Value : objective.Years!.Value;
    }

    /// <summary>The horizon that is used.</summary>
    public int Years { get; }

    /// <summary>One for each month end from the first that could have a whole window to the strategy's last.</summary>
    public ObjectiveWindows Windows()
    {
        var windows = new ObjectiveWindows();
        var months = 12 * Years;
        var first = new[] { history.First, benchmark?.First }.Max();
        var last = history.Last;
        for (var end = first + (months - 1); end <= last; end += 1)
            windows.All.Add((end.Value.LastDay, Judge(end.Value, months)));

        if (Years < objective.LongerYears && last - first + 1 >= 12 * objective.LongerYears)
        {
            var message = $"No {objective.LongerYears} years are unbroken, so the horizon is {Years} years.";
            windows.Doubts.Add(new Finding(Severity.Warning, "shorter-horizon", message));
        }

        return windows;
    }

    private static double Return(double[] window) => Statistics.Annualised(window)!.Value;

    private static double Volatility(double[] window) => Statistics.Volatility(window)!.Value;

    private Calculated<bool> Judge(Month end, int months)
    {
        var own = history.Window(end, months);
        var other = benchmark?.Window(end, months);
        return (own.AbsentBecause ?? other?.AbsentBecause) is { } reason
            ? new Absent(reason)
            : IsMet(own.Value, other?.Value);
    }

    private bool IsMet(double[] own, double[]? other)
    {
        return objective.Type switch
        {
            ObjectiveType.TargetReturn => AtLeast(Return(own), objective.Target!.Value),
            ObjectiveType.RelativeReturn => AtLeast(Return(own), Return(other!) + (objective.Target ?? 0)),
            ObjectiveType.TargetVolatility => IsWithin(1),
            ObjectiveType.RelativeVolatility => IsWithin(Volatility(other!)),
            _ => EarnsAsMuch(Volatility(own), Volatility(other!)),
        };

        // Multiplied out where a series never moves, so that nothing is divided by zero.
        bool EarnsAsMuch(double risk, double theirs) =>
            (risk < Still, theirs < Still) switch
            {
                (true, true) => AtLeast(Return(own), Return(other!)),
                (false, false) => AtLeast(Return(own) / risk, Return(other!) / theirs),
                _ => Return(own) * theirs >= Return(other!) * risk,
            };

        bool IsWithin(double scale) =>
            AtLeast((objective.Target ?? 1) * scale, Volatility(own))
            && !(objective.LowerBound is { } floor && AtLeast(floor * scale, Volatility(own)));
    }
}
