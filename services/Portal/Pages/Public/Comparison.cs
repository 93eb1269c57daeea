using Mpi.Performance;
using Mpi.Portal.Charts;

namespace Mpi.Portal.Pages;

/// <summary>One trailing period of a <see cref="Comparison"/>. Returns are annualised from one year on.</summary>
internal sealed record ComparisonRow(string Period, double PortfolioReturn, double? IndexReturn, string PercentileBand);

/// <summary>A visitor's portfolio compared with an index, up to the last month that both reach.</summary>
/// <param name="Risk">Null if the portfolio's history is too short to measure.</param>
internal sealed record Comparison(
    ReturnSeries Portfolio,
    RiskMeasure? Risk,
    IndexFigures Index,
    PublicReleaseView ReleaseView
)
{
    private static readonly (string Name, int Months)[] Periods =
    [
        ("3m", 3),
        ("1y", 12),
        ("3y", 36),
        ("5y", 60),
        ("7y", 84),
        ("10y", 120),
    ];

    public Month LastMonth => new[] { Portfolio.Last!.Value, ReleaseView.Quarter.LastMonth }.Min();

    /// <summary>The reason that no month can be compared, or null if a comparison is possible.</summary>
    public string? WhyNotComparable()
    {
        var month = DisplayFormat.Month(LastMonth);
        if (Portfolio.In(LastMonth) is null)
            return $"The index is published up to {month}, and you gave no return for that month to compare with it.";
        if (Index.In(LastMonth) is null)
            return $"{DisplayFormat.Index(Index)} has no return for {month}, so there is no period to compare.";

        return null;
    }

    /// <summary>A row for each trailing period that the portfolio covers in full.</summary>
    public IEnumerable<ComparisonRow> Rows()
    {
        foreach (var (period, months) in Periods)
        {
            if (TrailingReturn(Portfolio, months) is not { } portfolioReturn)
                continue;

            var indexReturn = TrailingReturn(Index.Series(), months);
            var band = PercentileBand(period, Statistics.RoundForPublication(portfolioReturn));
            yield return new ComparisonRow(period, portfolioReturn, indexReturn, band);
        }
    }

    /// <summary>Charts the latest run of months that both series have, so that they start at 100 together.</summary>
    public TimeChart GrowthChart()
    {
        var index = ReleaseView.ChartSeriesOf(Index);
        var portfolio = new ChartSeries("Your portfolio", Portfolio);

        // Searching one month more than a series has always finds a gap, at worst the month before it starts.
        var latestGap = new[] { Portfolio, index.Returns }.Max(series =>
            series.LatestGap(LastMonth, series.Count + 1)!.Value
        );
        var first = latestGap + 1;
        return TimeChart.OfGrowth(index.Between(first, LastMonth), portfolio.Between(first, LastMonth));
    }

    private double? TrailingReturn(ReturnSeries series, int months) =>
        series.Window(LastMonth, months) is { HasValue: true, Value: var returns }
            ? Statistics.Annualised(returns) ?? Statistics.Cumulative(returns)
            : null;

    /// <summary>Says which two published percentiles a return lies between.</summary>
    /// <remarks>An exact rank is never given: it would let a visitor find each mandate's return by trial.</remarks>
    private string PercentileBand(string period, double portfolioReturn)
    {
        if (LastMonth != ReleaseView.Quarter.LastMonth)
            return $"Needs returns to {DisplayFormat.Month(ReleaseView.Quarter.LastMonth)}";

        var percentiles = Index.Percentiles.Where(percentile => percentile.Period == period).ToList();
        var below = percentiles.FindLast(percentile => percentile.Return <= portfolioReturn);
        var above = percentiles.Find(percentile => percentile.Return > portfolioReturn);
        return (below, above) switch
        {
            (not null, not null) => $"Between the {below.Percentile}th and the {above.Percentile}th",
            (not null, null) => $"At or above the {below.Percentile}th",
            (null, not null) => $"Below the {above.Percentile}th",
            _ => "Withheld: too few managers",
        };
    }
}
