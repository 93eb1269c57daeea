using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>
/// Calculates the annual rows of a composite's report (docs/composites.md). A gap in the months starts a new row, since
/// returns are never linked across one.
/// </summary>
internal sealed class AnnualCompositeResults(
    List<CompositeMonth> months,
    List<MemberMonth> members,
    Func<Month, double?> firmAssets
)
{
    private const int DeviationMonths = 36;
    private const int MinPortfoliosForDispersion = 6;

    public IEnumerable<CompositeYear> Build() =>
        // Consecutive months have the same difference between month and position.
        from month in months.Index()
        group month.Item by (month.Item.Month.Year, Run: month.Item.Month.Ordinal - month.Index) into run
        select BuildYear([.. run]);

    /// <param name="run">Consecutive months of one calendar year.</param>
    private CompositeYear BuildYear(List<CompositeMonth> run)
    {
        var last = run[^1];
        return new CompositeYear(
            From: run[0].Month,
            To: last.Month,
            Net: Linked(run, month => month.Net)!.Value,
            Gross: Linked(run, month => month.Gross)!.Value,
            last.Portfolios,
            last.Assets
        )
        {
            Benchmark = Linked(run, month => month.Benchmark),
            Relative = Linked(run, month => month.Relative),
            HedgeAdjusted = Linked(run, month => month.HedgeAdjusted),
            FirmAssets = firmAssets(last.Month),
            Dispersion = DispersionIn(last.Month.Year),
            Deviation = ThreeYearDeviation(last.Month, month => last.Relative is null ? month.Gross : month.Relative),
            BenchmarkDeviation = ThreeYearDeviation(last.Month, month => month.Benchmark),
        };
    }

    /// <summary>The cumulative return, or null if any month lacks a value.</summary>
    private static double? Linked(IEnumerable<CompositeMonth> run, Func<CompositeMonth, double?> value) =>
        run.All(month => value(month) is not null)
            ? Statistics.Cumulative(run.Select(month => value(month)!.Value))
            : null;

    /// <summary>The annualised standard deviation of the last 36 months, or null if any is missing.</summary>
    private double? ThreeYearDeviation(Month last, Func<CompositeMonth, double?> value)
    {
        var window = ReturnSeries.Of(months, month => month.Month, value).Window(last, DeviationMonths);
        return window.HasValue ? Statistics.Volatility(window.Value) : null;
    }

    /// <summary>
    /// The internal dispersion of the annual returns of the portfolios that were members all year, or null for five or
    /// fewer. It uses relative returns if the composite has them, and otherwise gross returns. Each standard deviation
    /// is centred on those members' own mean.
    /// </summary>
    private Dispersion? DispersionIn(int year)
    {
        List<(double Return, double Opening)> annual =
        [
            .. from member in members
                .Where(line => line.Month.Year == year && line.LeftOutBecause is null)
                .GroupBy(line => line.Reference, Names.Comparer)
            where member.Count() == 12
            let linked = Statistics.Cumulative(member.Select(month => month.Relative ?? month.Gross!.Value))
            orderby linked
            select (linked, member.First().Opening!.Value),
        ];
        if (annual.Count < MinPortfoliosForDispersion)
            return null;

        double[] returns = [.. annual.Select(member => member.Return)];
        var equalWeighted = WeightedStandardDeviation(annual.ConvertAll(member => (member.Return, 1.0)));

        // If every portfolio was funded at the very start of the year, all opened at zero and so weigh the same.
        var assetWeighted = annual.Exists(member => member.Opening > 0)
            ? WeightedStandardDeviation(annual)
            : equalWeighted;
        return new Dispersion(
            Portfolios: annual.Count,
            EqualWeighted: equalWeighted,
            AssetWeighted: assetWeighted,
            High: returns[^1],
            UpperQuartile: Statistics.Percentile(returns, 0.75),
            Median: Statistics.Percentile(returns, 0.5),
            LowerQuartile: Statistics.Percentile(returns, 0.25),
            Low: returns[0]
        );
    }

    private static double WeightedStandardDeviation(List<(double Return, double Weight)> returns)
    {
        var mean = Statistics.WeightedMean(returns);
        var squaredDeviations = returns.Select(item => ((item.Return - mean) * (item.Return - mean), item.Weight));
        return Math.Sqrt(Statistics.WeightedMean(squaredDeviations));
    }
}
