using Mpi.Calculations;

namespace Mpi.Returns;

/// <summary>Each model's monthly returns from its holdings and the latest prices, with all that a reader should know of them.</summary>
internal static class Modelling
{
    public static ModelBook Of(Holdings holdings, ManagerRegister register, Blobs blobs)
    {
        var prices = new Market(register.Composites, blobs)[ReferenceKind.Prices];
        return new ModelBook(
        [
            .. from model in holdings.Models
               let index = new ModelIndex(model, prices)
               select new ModelReturns(
                   model.Mandate, [.. index.Months()], [.. Flags(model, index)], index.Levels.Count == 0 ? null : index.Levels[0].Date),
        ]);
    }

    private static IEnumerable<string> Flags(Model model, ModelIndex index)
    {
        if (Timeliness.Reset(model) is { } reset)
            yield return $"Three portfolios came late within a year, so the calculation starts again on {reset:O}.";

        foreach (var trade in model.Trades)
        {
            if (Timeliness.Of(trade, model.Activated) is (Readiness.Late or Readiness.OutOfTime) and var readiness)
            {
                yield return $"The portfolio of {trade.Date:O} came on {trade.Received:O} in submission {trade.Submission}, "
                    + (readiness == Readiness.Late ? "and is not trade-ready." : "beyond the limits on backfill, and is not used.");
            }
        }

        if (index.Unready is { } unready)
            yield return $"The calculation stops on {unready.Date:O}, since under 98% of that portfolio has prices.";
        if (index.Absurd is { } absurd)
            yield return $"The calculation stops on {absurd:O}, since its level is beyond belief. Check the prices.";
        foreach (var doubt in PriceFlag.Summary(index.Flags))
            yield return doubt.Words;
    }
}
