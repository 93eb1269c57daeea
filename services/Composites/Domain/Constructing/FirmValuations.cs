using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>All of a manager's valuations and liability benchmarks, arranged by month.</summary>
/// <remarks>Composites are no part of a release, so they are always built under the current rules.</remarks>
internal sealed class FirmValuations
{
    private readonly ILookup<Month, PortfolioMonth> valued;
    private readonly ILookup<Month, ValuationGap> gaps;
    private readonly ILookup<string, SchemeBenchmark> liabilities;

    public FirmValuations(SourceHistories sources, BlobStore blobs)
    {
        var ledger = sources.Valuations;
        var months = ledger
            .Pages.Keys.SelectMany(quarter => ledger.Months(quarter, blobs, EngineRules.Current))
            .ToList();
        Ledgers = ledger.ByPortfolio(blobs);
        var allGaps = Ledgers.SelectMany(portfolio => portfolio.Gaps()).ToList();

        // Rows with no reference beside a mandate's portfolios are their total, and would count each of them twice.
        var itemised = months
            .Select(one => (one.Portfolio, one.Mandate, one.Month))
            .Concat(allGaps.Select(gap => (gap.Portfolio, gap.Mandate, gap.Month)))
            .Where(one => !SummarySeries.Is(one.Portfolio))
            .Select(one => (one.Mandate, one.Month))
            .ToHashSet();
        valued = months.Where(one => Counts(one.Portfolio, one.Mandate, one.Month)).ToLookup(one => one.Month);
        gaps = allGaps.Where(gap => Counts(gap.Portfolio, gap.Mandate, gap.Month)).ToLookup(gap => gap.Month);
        liabilities = sources.SchemeBenchmarks(blobs).ToLookup(row => row.Reference, Names.Comparer);
        Months = [.. valued.Select(month => month.Key).Union(gaps.Select(month => month.Key)).Order()];
        Exemptions = new FeeExemptions(sources, blobs, EngineRules.Current);

        bool Counts(string portfolio, MandateKey mandate, Month month) =>
            !SummarySeries.Is(portfolio) || !itemised.Contains((mandate, month));
    }

    /// <summary>Those in which some portfolio is valued, or should have been.</summary>
    public ImmutableList<Month> Months { get; }

    public List<PortfolioValuations> Ledgers { get; }

    public FeeExemptions Exemptions { get; }

    public IEnumerable<PortfolioMonth> In(Month month) => valued[month];

    public IEnumerable<ValuationGap> GapsIn(Month month) => gaps[month];

    public SchemeBenchmark? LiabilitiesOf(string scheme, Month month) =>
        liabilities[scheme].FirstOrDefault(row => row.Month == month);

    public bool HasHedgeRatios(string scheme) => liabilities[scheme].Any(row => row.HedgeRatio is not null);
}
