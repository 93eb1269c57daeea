using Microsoft.AspNetCore.Mvc;
using Mpi.Performance;
using Mpi.Portal.Charts;
using Mpi.Publication.Domain;

namespace Mpi.Portal.Pages;

/// <summary>Shows one mandate's risk, growth, peer ranks, allocation and history.</summary>
internal sealed class MandatePage(JournalReader journal) : ManagerPage
{
    public IndexConstituent Constituent { get; private set; } = null!;

    /// <summary>The mandate's index in the latest release, or the index that it will join.</summary>
    public IndexFigures? Index =>
        ReleaseView is not null && Constituent.CategoryIn(ReleaseView.Quarter) is { } category
            ? ReleaseView.Index(Constituent.Mandate.Currency, category)
            : null;

    /// <summary>The mandate's allocation at the end of the latest published quarter.</summary>
    public Allocation? Allocation =>
        Constituent.Returns.Months.FirstOrDefault(month => month.Month == ReleaseView?.Quarter.LastMonth)?.Allocation;

    /// <summary>Charts the mandate and its index from the first month that both have, so both start at 100.</summary>
    public TimeChart GrowthChart()
    {
        var returns = ReturnSeries.Of(Constituent.Returns.Months, month => month.Month, month => month.Return);
        var mandate = new ChartSeries(Constituent.Mandate.Name, returns);
        if (Index is not { Months.Count: > 0 } || returns.Last is not { } last)
            return TimeChart.OfGrowth(mandate);

        var index = ReleaseView!.ChartSeriesOf(Index);
        var first = new[] { mandate, index }.Max(series => series.Returns.First!.Value);
        return TimeChart.OfGrowth(index.Between(first, last), mandate.Between(first, last));
    }

    public async Task<List<HistoryItem>> TimelineAsync() =>
        (await journal.HistoryAsync(Caller, null, Register.Code, Constituent.Mandate.Name, RequestAborted)).Value ?? [];

    protected override async Task<IActionResult?> LoadAsync()
    {
        if (await base.LoadAsync() is { } response)
            return response;

        var found = Mandates.Find(candidate =>
            Names.Match(candidate.Mandate.Name, RequestValue("name"))
            && candidate.Mandate.Currency == RequestEnum<Currency>("currency")
        );
        if (found is null)
            return NotFoundPage("There is no such mandate.");

        Constituent = found;
        return null;
    }
}
