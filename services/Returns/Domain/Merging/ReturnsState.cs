using Mpi.History;
using Mpi.Storage;

namespace Mpi.Returns.Domain;

/// <summary>
/// The Returns service's state for one manager. It turns each validated journal entry into portfolio returns, whether
/// reported, calculated from valuations or modelled from holdings.
/// </summary>
internal sealed record ReturnsState : IDecider<ReturnsState, IValidationEvent, PortfolioReturnsCalculated>
{
    public ManagerRegister Register { get; init; } = new();
    public SourceHistories Sources { get; init; } = new();

    /// <summary>The merged net returns from which the mandates' returns are calculated.</summary>
    public PortfolioHistory History { get; init; } = PortfolioHistory.Empty;

    public Stored<ModelResults>? Models { get; init; }

    public PortfolioReturnsCalculated Decide(IValidationEvent input, BlobStore blobs)
    {
        var (_, steps, restarts, reportingStatus) = input.Result;
        var register = Register.After(input.Entry);
        var sources = steps.Aggregate(restarts ? new SourceHistories() : Sources, (known, step) =>
            known.Apply(step, blobs)
        );

        var recalculatesAll = restarts || input.Entry.Input is PolicyDeclared or SourceDeclared;
        var merger = new ReturnSourceMerger(sources, register, blobs, EngineRules.Of(input.Entry));

        // A rename calculates no return again. Today's rules could change one that an earlier engine published.
        var rename = input.Entry.Input as MandateRenamed;
        var history = rename is null
            ? merger.Merge(recalculatesAll ? null : (Sources, History))
            : History.RenameInReturns(rename, blobs);

        // A new source can move a mandate's take-on, and a restart can change when a portfolio was first sent.
        // Unchanged rows may then count differently, so every quarter is reported as changed.
        var eligibilityChanged =
            !sources.Valuations.Pages.IsEmpty && ReturnSourceMerger.ChangesEligibility(History, history, blobs);
        var changedQuarters = History
            .Pages.Keys.Union(history.Pages.Keys)
            .Where(quarter =>
                recalculatesAll
                || rename is not null
                || eligibilityChanged
                || History.Pages.GetValueOrDefault(quarter) != history.Pages.GetValueOrDefault(quarter)
            );

        var modelInputsChanged =
            restarts
            || sources.Holdings != Sources.Holdings
            || input.Entry.Input is ReferenceFiled { Kind: ReferenceKind.Prices };
        var models = Models;
        if (sources.Holdings is null)
            models = null;
        else if (modelInputsChanged)
            models = blobs.Store(ModelReturnCalculator.CalculateAll(sources.Models(blobs), register, blobs));

        return new PortfolioReturnsCalculated(
            input.Entry,
            reportingStatus,
            history,
            [.. changedQuarters.Order()],
            sources
        )
        {
            Models = models,
        };
    }

    public PortfolioReturnsCalculated PassOver(IValidationEvent input, Abandonment abandonment, BlobStore blobs) =>
        new(
            input.Entry,
            input.Result.Filing with
            {
                ProvisionalUntil = abandonment.RecordedAs,
            },
            History,
            Changed: [],
            Sources
        )
        {
            Models = Models,
        };

    public ReturnsState Evolve(PortfolioReturnsCalculated calculated) =>
        new()
        {
            Register = Register.After(calculated.Entry),
            Sources = calculated.Sources,
            History = calculated.History,
            Models = calculated.Models,
        };
}
