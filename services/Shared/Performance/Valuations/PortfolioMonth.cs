using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>One portfolio's valuations and cash flows for one month.</summary>
/// <param name="Rows">
/// The rows in date order. The first is the previous month's closing valuation, if there is one.
/// </param>
/// <param name="Rules">The version of the calculation rules that applies to the month's return.</param>
internal sealed record PortfolioMonth(Month Month, ImmutableArray<ValuationRow> Rows, EngineRules Rules)
{
    public string Portfolio => Rows[^1].Portfolio;

    /// <summary>The mandate that the portfolio belongs to at the end of the month.</summary>
    public MandateKey Mandate => Rows[^1].Mandate;

    public double? OpeningValue => Month.Of(Rows[0].Date) < Month ? Rows[0].Value : null;

    public double? ClosingValue => ClosesMonth(Rows[^1].Date, Rules) ? Rows[^1].Value : null;

    /// <summary>
    /// Whether a valuation on this day closes its month. Without <see cref="EngineFix.MonthClose"/> only a month end
    /// does, which keeps the results of old journal entries reproducible.
    /// </summary>
    public static bool ClosesMonth(DateOnly day, EngineRules rules) =>
        rules.Has(EngineFix.MonthClose)
            ? BusinessDays.Standard.ClosesMonth(day)
            : BusinessDays.Standard.IsMonthEnd(day);
}
