using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Returns.Domain;

/// <summary>
/// Calculates each model portfolio's monthly returns from its holdings and the latest prices, with the warnings that
/// must be shown beside them.
/// </summary>
internal static class ModelReturnCalculator
{
    public static ModelResults CalculateAll(Holdings holdings, ManagerRegister register, BlobStore blobs)
    {
        var prices = new MarketData(register.Composites, blobs)[ReferenceKind.Prices];
        return new ModelResults(holdings.Models.ConvertAll(model => Calculate(model, prices)));
    }

    private static ModelReturns Calculate(Model model, ReferenceTable prices)
    {
        var index = new ModelIndex(model, prices);
        ImmutableList<Finding> findings =
        [
            .. TimelinessWarnings(model),
            .. PricingWarnings(index),
            .. ModelFindings.Of(index),
        ];
        DateOnly? start = index.Levels.Count == 0 ? null : index.Levels[0].Date;
        return new ModelReturns(
            model.Mandate,
            [.. index.CalculatedMonths()],
            findings.ConvertAll(finding => finding.Message),
            start
        )
        {
            Findings = findings,
        };
    }

    private static IEnumerable<Finding> TimelinessWarnings(Model model)
    {
        const string Rule = "not-trade-ready";
        if (Timeliness.ResetDate(model) is { } reset)
            yield return Warning(
                Rule,
                $"Three portfolios were received late within a year, so the calculation starts again on {reset:O}."
            );

        foreach (var trade in model.Trades)
        {
            var arrival =
                $"The portfolio dated {trade.Date:O} was received on {trade.Received:O} in submission "
                + $"{trade.Submission}";
            var readiness = Timeliness.Of(trade, model.Activated);
            if (readiness == Readiness.Late)
                yield return Warning(Rule, $"{arrival}, and is not trade-ready.");
            else if (readiness == Readiness.OutOfTime)
                yield return Warning(Rule, $"{arrival}, beyond the limits on backfill, and is not used.");
        }
    }

    /// <summary>
    /// Warnings about trades that could not be fully priced. Validation checked them too, but a later price file can
    /// change the result.
    /// </summary>
    private static IEnumerable<Finding> PricingWarnings(ModelIndex index)
    {
        foreach (var (trade, basket) in index.Trades)
        {
            if (!basket.IsTradable)
            {
                yield return Warning(
                    "unmatched-instruments",
                    $"The calculation stops on {trade.Date:O}, "
                        + $"because less than 98% of that portfolio has prices. {basket.DescribeUnmatched()}"
                );
            }
            else if (basket.Unmatched.Count > 0)
            {
                yield return Warning(
                    "rescaled-away",
                    $"For the trade on {trade.Date:O}, the weights that have prices are rescaled to 100%. "
                        + $"{basket.DescribeUnmatched()}"
                );
            }
        }

        if (index.ImplausibleLevelDate is { } stopDate)
            yield return Warning(
                "impossible-number",
                $"The calculation stops on {stopDate:O}, because its level is outside the plausible range. "
                    + "Check the prices."
            );
    }

    private static Finding Warning(string rule, string message) => new(Severity.Warning, rule, message);
}
