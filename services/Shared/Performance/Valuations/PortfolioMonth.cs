using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>A portfolio's rows for a month.</summary>
/// <param name="Rows">In order. The first is the valuation at the end of the month before, if there is one.</param>
/// <param name="Rules">Those under which its return is calculated.</param>
internal sealed record PortfolioMonth(Month Month, ImmutableArray<ValuationRow> Rows, EngineRules Rules)
{
    public string Portfolio => Rows[^1].Portfolio;

    /// <summary>Where the portfolio is at the month's end.</summary>
    public MandateKey Mandate => Rows[^1].Mandate;

    public double? OpeningValue => Month.Of(Rows[0].Date) < Month ? Rows[0].Value : null;

    public double? ClosingValue => ClosesMonth(Rows[^1].Date, Rules) ? Rows[^1].Value : null;

    public static bool ClosesMonth(DateOnly day, EngineRules rules) =>
        rules.Has(EngineFix.MonthClose)
            ? BusinessDays.Standard.ClosesMonth(day)
            : BusinessDays.Standard.IsMonthEnd(day);
}
