using Mpi.History;
using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>
/// The annual lines of a composite's report. A break in the months starts a new line, since nothing is linked across one.
/// </summary>
internal sealed class AnnualCompositeResults(
    List<CompositeMonth> months,
    List<MemberMonth> members,
    Func<Month, double?> firmAssets
)
{
    private const int DeviationMonths = 36;
    private const int FewestForDispersion = 6;

    public IEnumerable<CompositeYear> Build() =>
        from month in months.Index()
        group month.Item by (month.Item.Month.Year, Run: month.Item.Month.Ordinal - month.Index) into run
        let last = run.Last()
        select new CompositeYear(
            run.First().Month,
            last.Month,
            Linked(run, month => month.Net)!.Value,
            Linked(run, month => month.Gross)!.Value,
            last.Portfolios,
            last.Assets
        )
        {
            Benchmark = Linked(run, month => month.Benchmark),
            Relative = Linked(run, month => month.Relative),
            HedgeAdjusted = Linked(run, month => month.HedgeAdjusted),
            FirmAssets = firmAssets(last.Month),
            Dispersion = DispersionIn(last.Month.Year),
            Deviation = Deviation(last.Month, month => last.Relative is null ? month.Gross : month.Relative),
            BenchmarkDeviation = Deviation(last.Month, month => month.Benchmark),
        };

    private static double? Linked(IEnumerable<CompositeMonth> run, Func<CompositeMonth, double?> value) =>
        run.All(month => value(month) is not null)
            ? Statistics.Cumulative(run.Select(month => value(month)!.Value))
            : null;

    private double? Deviation(Month last, Func<CompositeMonth, double?> value) =>
        ReturnSeries.Of(months, month => month.Month, value).Window(last, DeviationMonths)
            is { HasValue: true, Value: var window }
            ? Statistics.Volatility(window)
            : null;

    /// <summary>Of gross returns, or of relative ones. Each deviation is centred on the full-year members' own mean.</summary>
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
        if (annual.Count < FewestForDispersion)
            return null;

        double[] returns = [.. annual.Select(member => member.Return)];
        var equal = Spread(annual.ConvertAll(member => (member.Return, 1.0)));

        // Portfolios that were all funded at the very start of the year opened with nothing, and so weigh the same.
        return new Dispersion(
            annual.Count,
            equal,
            annual.Exists(member => member.Opening > 0) ? Spread(annual) : equal,
            returns[^1],
            Statistics.Percentile(returns, 0.75),
            Statistics.Percentile(returns, 0.5),
            Statistics.Percentile(returns, 0.25),
            returns[0]
        );
    }

    private static double Spread(List<(double Return, double Weight)> returns)
    {
        var mean = Statistics.WeightedMean(returns);
        return Math.Sqrt(
            Statistics.WeightedMean(returns.Select(one => ((one.Return - mean) * (one.Return - mean), one.Weight)))
        );
    }
}
