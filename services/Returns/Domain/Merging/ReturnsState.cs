using Mpi.History;
using Mpi.Storage;

namespace Mpi.Returns.Domain;

/// <summary>One manager's portfolio returns: reported, calculated from valuations, and modelled from holdings.</summary>
internal sealed record ReturnsState : IDecider<ReturnsState, IValidationEvent, PortfolioReturnsCalculated>
{
    public ManagerRegister Register { get; init; } = new();
    public SourceHistories Sources { get; init; } = new();

    /// <summary>The returns that feed the mandates.</summary>
    public PortfolioHistory History { get; init; } = PortfolioHistory.Empty;

    public Stored<ModelResults>? Models { get; init; }

    public PortfolioReturnsCalculated Decide(IValidationEvent input, BlobStore blobs)
    {
        var (_, steps, restarts, filing) = input.Result;
        var register = Register.After(input.Entry);
        var sources = steps.Aggregate(restarts ? new SourceHistories() : Sources, (known, step) =>
            known.Apply(step, blobs)
        );

        // A new source can move a mandate's take-on, and after a restart a portfolio may have been first sent at another time.
        // Either way the same rows may count differently.
        var afresh = restarts || input.Entry.Input is PolicyDeclared or SourceDeclared;
        var history = new ReturnSourceMerger(sources, register, blobs, EngineRules.Of(input.Entry)).History(
            afresh ? null : (Sources, History)
        );
        afresh |= !sources.Valuations.Pages.IsEmpty && ReturnSourceMerger.Recounts(History, history, blobs);
        var changed = History
            .Pages.Keys.Union(history.Pages.Keys)
            .Where(quarter =>
                afresh || History.Pages.GetValueOrDefault(quarter) != history.Pages.GetValueOrDefault(quarter)
            );

        var remodels =
            restarts
            || sources.Holdings != Sources.Holdings
            || input.Entry.Input is ReferenceFiled { Kind: ReferenceKind.Prices };
        return new PortfolioReturnsCalculated(input.Entry, filing, history, [.. changed.Order()], sources)
        {
            Models =
                sources.Holdings is null ? null
                : remodels ? blobs.Store(ModelReturnCalculator.Of(sources.Models(blobs), register, blobs))
                : Models,
        };
    }

    public ReturnsState Evolve(PortfolioReturnsCalculated outcome) =>
        new()
        {
            Register = Register.After(outcome.Entry),
            Sources = outcome.Sources,
            History = outcome.History,
            Models = outcome.Models,
        };
}
