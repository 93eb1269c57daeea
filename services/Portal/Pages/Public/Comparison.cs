using Mpi.History;
using Mpi.Performance;

namespace Mpi.Portal.Pages;

/// <summary>A reader's portfolio beside an index, to the last month that both reach.</summary>
/// <param name="Risk">Null if the portfolio is too short to measure.</param>
internal sealed record Comparison(ReturnSeries Own, RiskMeasure? Risk, IndexFigures Index, PublicReleaseView Edition)
{
    public Month Last => new[] { Own.Last!.Value, Edition.Quarter.LastMonth }.Min();

    /// <summary>Why there is no month to compare, if that is so.</summary>
    public string? WhyNotComparable =>
        Own.In(Last) is null
            ? $"The index is published up to {DisplayFormat.Month(Last)}, and you gave no return for that month to compare with it."
        : Index.In(Last) is null
            ? $"{DisplayFormat.Index(Index)} has no return for {DisplayFormat.Month(Last)}, so there is no period to compare."
        : null;

    public IEnumerable<(string Period, double Own, double? Index, string Place)> Periods =>
        from period in new (string Name, int Months)[]
        {
            ("3m", 3),
            ("1y", 12),
            ("3y", 36),
            ("5y", 60),
            ("7y", 84),
            ("10y", 120),
        }
        let own = Return(Own, period.Months)
        where own is not null
        select (
            period.Name,
            own.Value,
            Return(Index.Series(), period.Months),
            Place(period.Name, Statistics.RoundForPublication(own.Value))
        );

    /// <summary>Over the latest unbroken run of months that both have, so that both lines start from 100 together.</summary>
    public TimeChart Chart
    {
        get
        {
            var index = ChartSeries.Of(Index, Edition);
            var first = new[] { Own, index.Returns }.Max(series => series.LatestGap(Last, series.Count + 1)!.Value) + 1;
            return TimeChart.OfGrowth(
                index.Between(first, Last),
                new ChartSeries("Your portfolio", "own", Own).Between(first, Last)
            );
        }
    }

    private double? Return(ReturnSeries series, int months) =>
        series.Window(Last, months) is { HasValue: true, Value: var returns }
            ? Statistics.Annualised(returns) ?? Statistics.Cumulative(returns)
            : null;

    /// <remarks>Only the published percentiles are used. An exact rank would let a reader find each mandate's return by trial.</remarks>
    private string Place(string period, double value)
    {
        List<PeerPercentile> bands = [.. Index.Percentiles.Where(band => band.Period == period)];
        return (bands.FindLast(band => band.Return <= value), bands.Find(band => band.Return > value)) switch
        {
            _ when Last != Edition.Quarter.LastMonth =>
                $"Needs returns to {DisplayFormat.Month(Edition.Quarter.LastMonth)}",
            ({ } below, { } above) => $"Between the {below.Percentile}th and the {above.Percentile}th",
            ({ } below, null) => $"At or above the {below.Percentile}th",
            (null, { } above) => $"Below the {above.Percentile}th",
            _ => "Withheld: too few managers",
        };
    }
}
