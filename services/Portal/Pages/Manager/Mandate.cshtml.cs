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

        if (RequestValue("name") is not { } name || RequestEnum<Currency>("currency") is not { } currency)
            return NotFoundPage("There is no such mandate.");

        // The drafts may not have reached a rename yet, so both sides are compared by their present names.
        var requested = new MandateKey(name, currency);
        var found = Mandates.Find(known => Register.CurrentKey(known.Mandate) == Register.CurrentKey(requested));
        if (found is null)
            return NotFoundPage("There is no such mandate.");

        // The page's forms take the mandate from its address, so a former name is redirected to the present one.
        if (Register.IsFormerKey(requested) && Request.IsReadOnly())
        {
            var address = Links.Mandate(LinkManagerCode, Register.CurrentKey(requested));
            return LocalRedirect(RequestNumber("recorded") is { } entry ? $"{address}&recorded={entry}" : address);
        }

        Constituent = found;
        return null;
    }
}
