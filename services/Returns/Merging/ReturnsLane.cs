using Mpi.Calculations;

namespace Mpi.Returns;

/// <summary>One manager's portfolio returns, with their corrections.</summary>
internal sealed record ReturnsLane : ILane<ReturnsLane, IValidationOutcome, PortfolioReturnsCalculated>
{
    public PortfolioHistory History { get; init; } = PortfolioHistory.Empty;

    public PortfolioReturnsCalculated Decide(IValidationOutcome input, Blobs blobs)
    {
        var (_, steps, restarts, filing) = input.Result;
        var history = steps.Aggregate(restarts ? PortfolioHistory.Empty : History, (known, step) => known.Apply(step, blobs));

        // After a restart the same rows may count differently, because a portfolio may have been first sent at another time.
        var changed = History.Pages.Keys.Union(history.Pages.Keys)
            .Where(quarter => restarts || History.Pages.GetValueOrDefault(quarter) != history.Pages.GetValueOrDefault(quarter));
        return new PortfolioReturnsCalculated(input.Entry, filing, history, [.. changed.Order()]);
    }

    public ReturnsLane After(PortfolioReturnsCalculated outcome) => new() { History = outcome.History };
}
