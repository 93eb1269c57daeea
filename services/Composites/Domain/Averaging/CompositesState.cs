using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>
/// The Composites service's state for one manager. It averages portfolio returns into mandate returns, and builds the
/// manager's composite and model reports.
/// </summary>
/// <remarks>
/// A mandate's monthly return is the arithmetic mean of the portfolios that count in that month (docs/methodology.md,
/// "Portfolios and mandates").
/// </remarks>
internal sealed record CompositesState : IDecider<CompositesState, PortfolioReturnsCalculated, CompositesCalculated>
{
    public Stored<PortfolioHistory>? History { get; init; }
    public Stored<MandateResults>? Returns { get; init; }
    public ManagerReports? Reports { get; init; }
    public CompositeRegister Register { get; init; } = new();

    public CompositesCalculated Decide(PortfolioReturnsCalculated input, BlobStore blobs)
    {
        // After entries have been passed over, the stored results may have missed any change, so none of them is kept.
        if (input.Entry.Input is EntryAbandoned && Returns is not null)
            return new CompositesState { Register = Register }.Decide(
                input with
                {
                    Changed = [.. input.History.Pages.Keys],
                },
                blobs
            );

        var mandateResults =
            Returns is not null && input.Changed.IsEmpty
                ? Returns
                : blobs.Store(Recalculate(input.History, [.. input.Changed], blobs));
        return new CompositesCalculated(
            input.Entry,
            input.Filing,
            blobs.Store(input.History),
            mandateResults,
            BuildReports(input, mandateResults, blobs)
        );
    }

    public CompositesCalculated PassOver(PortfolioReturnsCalculated input, Abandonment abandonment, BlobStore blobs) =>
        new(
            input.Entry,
            input.Filing with
            {
                ProvisionalUntil = abandonment.RecordedAs,
            },
            History ?? blobs.Store(PortfolioHistory.Empty),
            Returns ?? blobs.Store(new MandateResults([])),
            Reports ?? new ManagerReports(blobs.Store(new SourceHistories()))
        );

    public CompositesState Evolve(CompositesCalculated calculated) =>
        new()
        {
            History = calculated.History,
            Returns = calculated.Returns,
            Reports = calculated.Reports,
            Register = Register.After(calculated.Entry.Input),
        };

    private ManagerReports BuildReports(
        PortfolioReturnsCalculated input,
        Stored<MandateResults> mandateResults,
        BlobStore blobs
    )
    {
        var sources = blobs.Store(input.Sources);
        var register = Register.After(input.Entry.Input);
        var models = input.Models is null
            ? null
            : blobs.Store(ModelReturnComparison.Compare(blobs.Load(input.Models), blobs.Load(mandateResults)));
        if (input.Sources.Valuations.Pages.IsEmpty)
            return new ManagerReports(sources, models);

        var inputsAreUnchanged =
            sources == Reports?.Sources
            && input.Entry.Input is not (PolicyDeclared or ReportInput or RecalculationRequested);
        if (inputsAreUnchanged)
            return new ManagerReports(sources, models, Reports!.Composites);

        var builder = new CompositeBuilder(input.Sources, register, new MarketData(register, blobs), blobs);
        return new ManagerReports(sources, models, blobs.Store(builder.Build()));
    }

    /// <summary>Averages the changed quarters again, and keeps the stored months of the others.</summary>
    private MandateResults Recalculate(PortfolioHistory history, HashSet<Quarter> changed, BlobStore blobs)
    {
        var eligibility = new PortfolioEligibility(history, blobs);
        var unchanged =
            from mandate in Returns is null ? [] : blobs.Load(Returns).Mandates
            from month in mandate.Months
            where !changed.Contains(month.Month.Quarter)
            select (mandate.Mandate, Month: month);
        var recalculated = changed
            .Select(quarter => history.Batch(quarter, blobs))
            .SelectMany(batch => MandateAverager.Average(batch, eligibility.Evaluate(batch)));
        var months = unchanged.Concat(recalculated).ToLookup(month => month.Mandate, month => month.Month);
        return new MandateResults([
            .. from takeOn in history.TakeOns
            orderby takeOn.Mandate
            select new MandateReturns(
                takeOn.Mandate,
                takeOn.Quarter,
                [.. months[takeOn.Mandate].OrderBy(month => month.Month)]
            ),
        ]);
    }
}
