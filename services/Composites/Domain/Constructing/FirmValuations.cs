using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>All of a manager's valuations and liability benchmarks, arranged by month.</summary>
/// <remarks>
/// Composites are not part of a release and need not be reproduced, so they always use the current calculation rules.
/// </remarks>
internal sealed class FirmValuations
{
    private readonly ILookup<Month, PortfolioMonth> portfolioMonths;
    private readonly ILookup<Month, ValuationGap> gaps;
    private readonly ILookup<string, SchemeBenchmark> liabilities;

    public FirmValuations(SourceHistories sources, BlobStore blobs)
    {
        var history = sources.Valuations;
        var months = history
            .Pages.Keys.SelectMany(quarter => history.Months(quarter, blobs, EngineRules.Current))
            .ToList();
        Portfolios = history.ByPortfolio(blobs);
        var allGaps = Portfolios.SelectMany(portfolio => portfolio.Gaps()).ToList();

        // Where a mandate has both portfolios and a summary series, the series is their total. It is dropped, so that
        // no portfolio counts twice.
        var monthsWithPortfolios = months
            .Select(item => (item.Portfolio, item.Mandate, item.Month))
            .Concat(allGaps.Select(gap => (gap.Portfolio, gap.Mandate, gap.Month)))
            .Where(item => !SummarySeries.IsSummary(item.Portfolio))
            .Select(item => (item.Mandate, item.Month))
            .ToHashSet();
        portfolioMonths = months
            .Where(item => IsIncluded(item.Portfolio, item.Mandate, item.Month))
            .ToLookup(item => item.Month);
        gaps = allGaps.Where(gap => IsIncluded(gap.Portfolio, gap.Mandate, gap.Month)).ToLookup(gap => gap.Month);
        liabilities = sources.SchemeBenchmarks(blobs).ToLookup(row => row.Reference, Names.Comparer);
        Months = [.. portfolioMonths.Select(month => month.Key).Union(gaps.Select(month => month.Key)).Order()];
        Exemptions = new FeeExemptions(sources, blobs, EngineRules.Current);

        bool IsIncluded(string portfolio, MandateKey mandate, Month month) =>
            !SummarySeries.IsSummary(portfolio) || !monthsWithPortfolios.Contains((mandate, month));
    }

    /// <summary>The months in which some portfolio is valued, or should have been.</summary>
    public ImmutableList<Month> Months { get; }

    /// <summary>Each portfolio's whole history.</summary>
    public List<PortfolioValuations> Portfolios { get; }

    public FeeExemptions Exemptions { get; }

    public IEnumerable<PortfolioMonth> In(Month month) => portfolioMonths[month];

    public IEnumerable<ValuationGap> GapsIn(Month month) => gaps[month];

    /// <summary>A pension scheme's liability benchmark for a month, or null if none was submitted.</summary>
    public SchemeBenchmark? LiabilitiesOf(string scheme, Month month) =>
        liabilities[scheme].FirstOrDefault(row => row.Month == month);

    public bool HasHedgeRatios(string scheme) => liabilities[scheme].Any(row => row.HedgeRatio is not null);
}
