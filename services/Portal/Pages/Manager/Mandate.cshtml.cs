using Microsoft.AspNetCore.Mvc;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;

namespace Mpi.Portal.Pages;

internal sealed class MandatePage(JournalReader journal) : ManagerPage
{
    public IndexConstituent Peer { get; private set; } = null!;

    /// <summary>The index that it was in at the latest release, or else the one that it is bound for.</summary>
    public IndexFigures? Index =>
        Edition is not null && Peer.CategoryIn(Edition.Quarter) is { } category
            ? Edition.Index(Peer.Mandate.Currency, category)
            : null;

    public Allocation? Allocation =>
        Peer.Returns.Months.FirstOrDefault(month => month.Month == Edition?.Quarter.LastMonth)?.Allocation;

    /// <summary>From the first month that both have, so that both lines start from 100 together.</summary>
    public TimeChart Chart
    {
        get
        {
            var own = new ChartSeries(
                Peer.Mandate.Name,
                "own",
                ReturnSeries.Of(Peer.Returns.Months, month => month.Month, month => month.Return)
            );
            if (Index is not { Months.Count: > 0 } || own.Returns.Last is not { } last)
                return TimeChart.OfGrowth(own);

            var index = ChartSeries.Of(Index, Edition!);
            var first = new[] { own, index }.Max(trace => trace.Returns.First!.Value);
            return TimeChart.OfGrowth(index.Between(first, last), own.Between(first, last));
        }
    }

    public async Task<List<HistoryItem>> TimelineAsync() =>
        (await journal.HistoryAsync(Caller, null, Register.Code, Peer.Mandate.Name, Aborted)).Value ?? [];

    protected override async Task<IActionResult?> LoadAsync()
    {
        if (await base.LoadAsync() is { } instead)
            return instead;
        if (
            Mandates.Find(peer =>
                Names.Match(peer.Mandate.Name, Given("name")) && peer.Mandate.Currency == Word<Currency>("currency")
            )
            is not { } found
        )
        {
            return Missing("There is no such mandate.");
        }

        Peer = found;
        return null;
    }
}
