using Mpi.FileWriting;
using Mpi.Performance;

namespace Mpi.Cli;

/// <summary>
/// The table of money-weighted returns, shared by <c>mpi returns --table periods</c> and <c>mpi export periods</c>.
/// </summary>
internal static class MoneyWeightedSheet
{
    /// <summary>
    /// Calculates the returns (docs/returns.md, "Money-weighted returns"), and reports a warning for each period that
    /// has none.
    /// </summary>
    public static Sheet Of(
        CommandContext context,
        string subject,
        IEnumerable<PortfolioValuations> portfolios,
        Func<PortfolioValuations, FlowTiming> flowTimingOf
    )
    {
        var periods = portfolios
            .SelectMany(portfolio => MoneyWeightedReturn.Of(portfolio, flowTimingOf(portfolio)))
            .ToList();
        var warnings =
            from period in periods
            where !period.Net.HasValue
            select NoReturnWarning(period.Latest.Portfolio, period.Period, period.Net.AbsentBecause);
        context.Report(subject, warnings);

        return Sheet.Of(
            periods,
            ("reference", period => SummarySeries.IsSummary(period.Latest.Portfolio) ? "" : period.Latest.Portfolio),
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

    private static Finding NoReturnWarning(string portfolio, string period, string? reason) =>
        new(
            Severity.Warning,
            "no-figure",
            $"{SummarySeries.Label(portfolio)} has no money-weighted return for the period {period}. {reason}"
        );
}
