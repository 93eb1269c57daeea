using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>One manager's mandate returns: each is the arithmetic mean of the portfolios that count in its month.</summary>
internal sealed record CompositesLane : ILane<CompositesLane, PortfolioReturnsCalculated, CompositesCalculated>
{
    public Stored<MandateBook>? Returns { get; init; }
    public Reports? Reports { get; init; }
    public CompositeRegister Register { get; init; } = new();

    public CompositesCalculated Decide(PortfolioReturnsCalculated input, Blobs blobs)
    {
        var book = Returns is not null && input.Changed.IsEmpty
            ? Returns
            : blobs.Store(Recalculate(input.History, [.. input.Changed], blobs));
        return new CompositesCalculated(input.Entry, input.Filing, blobs.Store(input.History), book, Report(input, book, blobs));
    }

    public CompositesLane After(CompositesCalculated outcome) =>
        new() { Returns = outcome.Returns, Reports = outcome.Reports, Register = Register.After(outcome.Entry.Input) };

    private Reports Report(PortfolioReturnsCalculated input, Stored<MandateBook> book, Blobs blobs)
    {
        var (sources, register) = (blobs.Store(input.Sources), Register.After(input.Entry.Input));
        var same = sources == Reports?.Sources && input.Entry.Input is not (PolicyDeclared or ReportInput or RecalculationRequested);
        return new Reports(
            sources,
            input.Models is null ? null : blobs.Store(Gaps.Compare(blobs.Load(input.Models), blobs.Load(book))),
            input.Sources.Valuations.Pages.IsEmpty ? null
            : same ? Reports!.Composites
            : blobs.Store(new Construction(input.Sources, register, new Market(register, blobs), blobs).Build()));
    }

    private MandateBook Recalculate(PortfolioHistory history, HashSet<Quarter> changed, Blobs blobs)
    {
        var counting = new Counting(history, blobs);
        var untouched = from mandate in Returns is null ? [] : blobs.Load(Returns).Mandates
                        from month in mandate.Months
                        where !changed.Contains(month.Month.Quarter)
                        select (mandate.Mandate, Month: month);
        var months = untouched
            .Concat(changed.Select(quarter => history.Page(quarter, blobs)).SelectMany(page => Means.Of(page, counting.Judge(page))))
            .ToLookup(month => month.Mandate, month => month.Month);
        return new MandateBook(
        [
            .. from takeOn in history.TakeOns
               orderby takeOn.Mandate
               select new MandateReturns(takeOn.Mandate, takeOn.Quarter, [.. months[takeOn.Mandate].OrderBy(month => month.Month)]),
        ]);
    }
}
