using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>One manager's mandate returns: each is the arithmetic mean of the portfolios that count in its month.</summary>
internal sealed record CompositesState : IDecider<CompositesState, PortfolioReturnsCalculated, CompositesCalculated>
{
    public Stored<MandateResults>? Returns { get; init; }
    public ManagerReports? Reports { get; init; }
    public CompositeRegister Register { get; init; } = new();

    public CompositesCalculated Decide(PortfolioReturnsCalculated input, BlobStore blobs)
    {
        var book =
            Returns is not null && input.Changed.IsEmpty
                ? Returns
                : blobs.Store(Recalculate(input.History, [.. input.Changed], blobs));
        return new CompositesCalculated(
            input.Entry,
            input.Filing,
            blobs.Store(input.History),
            book,
            Report(input, book, blobs)
        );
    }

    public CompositesState Evolve(CompositesCalculated outcome) =>
        new()
        {
            Returns = outcome.Returns,
            Reports = outcome.Reports,
            Register = Register.After(outcome.Entry.Input),
        };

    private ManagerReports Report(PortfolioReturnsCalculated input, Stored<MandateResults> book, BlobStore blobs)
    {
        var (sources, register) = (blobs.Store(input.Sources), Register.After(input.Entry.Input));
        var same =
            sources == Reports?.Sources
            && input.Entry.Input is not (PolicyDeclared or ReportInput or RecalculationRequested);
        return new ManagerReports(
            sources,
            input.Models is null
                ? null
                : blobs.Store(ModelReturnComparison.Compare(blobs.Load(input.Models), blobs.Load(book))),
            input.Sources.Valuations.Pages.IsEmpty ? null
                : same ? Reports!.Composites
                : blobs.Store(
                    new CompositeBuilder(input.Sources, register, new MarketData(register, blobs), blobs).Build()
                )
        );
    }

    private MandateResults Recalculate(PortfolioHistory history, HashSet<Quarter> changed, BlobStore blobs)
    {
        var counting = new PortfolioEligibility(history, blobs);
        var untouched =
            from mandate in Returns is null ? [] : blobs.Load(Returns).Mandates
            from month in mandate.Months
            where !changed.Contains(month.Month.Quarter)
            select (mandate.Mandate, Month: month);
        var months = untouched
            .Concat(
                changed
                    .Select(quarter => history.Page(quarter, blobs))
                    .SelectMany(page => MandateAverager.Of(page, counting.Judge(page)))
            )
            .ToLookup(month => month.Mandate, month => month.Month);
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
