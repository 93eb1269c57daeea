using Mpi.FileWriting;
using Mpi.Performance;

namespace Mpi.Cli;

/// <summary>A mandate's model index, and its holdings' parts in it if they were collected.</summary>
internal sealed record MandateIndex(MandateKey Mandate, ModelIndex Index, ModelAttribution? Attribution);

/// <summary>The tables that <c>mpi holdings</c> can show.</summary>
internal static class HoldingsSheets
{
    private const string FeesRow = "Fees";

    public static Sheet Levels(IEnumerable<MandateIndex> indices) =>
        Sheet.Of(
            from model in indices
            from day in model.Index.Levels
            select (model.Mandate, day),
            ("date", row => row.day.Date),
            ("level", row => row.day.Level),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );

    public static Sheet Months(IEnumerable<MandateIndex> indices) =>
        Sheet.Of(
            from model in indices
            from month in model.Index.CalculatedMonths()
            select (model.Mandate, month),
            ("month", row => row.month.Month),
            ("return", row => new Rate(row.month.Return)),
            ("fund_expenses", row => new Rate(row.month.FundExpenses)),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );

    public static Sheet Flags(IEnumerable<MandateIndex> indices) =>
        Sheet.Of(
            from model in indices
            from flag in model.Index.Flags
            select (model.Mandate, flag),
            ("series", row => row.flag.Series),
            ("from", row => row.flag.From),
            ("to", row => row.flag.To),
            ("days", row => row.flag.Days),
            ("doubt", row => row.flag.Warning.Description),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );

    public static Sheet Weights(IEnumerable<MandateIndex> indices) =>
        Sheet.Of(
            from model in indices
            from holding in model.Attribution!.Weights
            select (model.Mandate, holding),
            ("date", row => row.holding.Date),
            ("instrument", row => row.holding.Instrument),
            ("weight", row => new Rate(row.holding.Weight)),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );

    /// <summary>For each month that has a return, one row for each instrument and a last one for fees.</summary>
    public static Sheet Contributions(IEnumerable<MandateIndex> indices) =>
        Sheet.Of(
            from model in indices
            from month in model.Index.CalculatedMonths()
            let parts = model.Attribution!.ContributionsIn(month.Month)
            from part in parts.Instruments.Append(new InstrumentContribution(FeesRow, parts.Fees, FundExpenses: 0))
            select (model.Mandate, parts.Month, part),
            ("month", row => row.Month),
            ("instrument", row => row.part.Instrument),
            ("contribution", row => new Rate(row.part.Contribution)),
            ("fund_expenses", row => new Rate(row.part.FundExpenses)),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );
}
