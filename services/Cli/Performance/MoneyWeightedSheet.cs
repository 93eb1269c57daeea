using Mpi.FileWriting;
using Mpi.Performance;

namespace Mpi.Cli;

/// <summary>Money-weighted returns, as <c>mpi returns --table periods</c> and <c>mpi export periods</c> both show them.</summary>
internal static class MoneyWeightedSheet
{
    /// <summary>Calculates them, and reports each one that is absent.</summary>
    public static Sheet Of(
        CommandContext call,
        string subject,
        IEnumerable<PortfolioValuations> ledgers,
        Func<PortfolioValuations, FlowTiming> timing
    )
    {
        var periods = ledgers.SelectMany(ledger => MoneyWeightedReturn.Of(ledger, timing(ledger))).ToList();
        call.Report(
            subject,
            periods
                .Where(period => !period.Net.HasValue)
                .Select(period => new Finding(
                    Severity.Warning,
                    "no-figure",
                    $"{SummarySeries.Label(period.Latest.Portfolio)} has no money-weighted return for the period {period.Period}. {period.Net.AbsentBecause}"
                ))
        );
        return Sheet.Of(
            periods,
            ("reference", period => SummarySeries.Is(period.Latest.Portfolio) ? "" : period.Latest.Portfolio),
            ("period", period => period.Period),
            ("from", period => period.From),
            ("to", period => period.To),
            ("cumulative_return", period => Rate.Of(period.Net.OrNull()?.Cumulative)),
            ("annualised_return", period => Rate.Of(period.Net.OrNull()?.Annualised)),
            ("gross_cumulative_return", period => Rate.Of(period.Gross.OrNull()?.Cumulative)),
            ("gross_annualised_return", period => Rate.Of(period.Gross.OrNull()?.Annualised)),
            ("mandate", period => period.Latest.Mandate.Name),
            ("currency", period => period.Latest.Mandate.Currency),
            ("absent_because", period => period.AbsentBecause)
        );
    }
}
