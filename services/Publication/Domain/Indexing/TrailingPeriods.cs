using Mpi.History;
using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>Figures over the periods that end with a release's quarter.</summary>
internal static class TrailingPeriods
{
    private static readonly ImmutableArray<int> PublicPercentiles = [10, 25, 50, 75, 90];

    public static List<TrailingFigures> Trailing(ReturnSeries index, Quarter quarter, Methodology methodology)
    {
        var last = quarter.LastMonth;
        return index.First is not { } first
            ? []
            : [.. Fixed(last).Append(("inception", last - first + 1)).Select(Over)];

        TrailingFigures Over((string Name, int Months) period)
        {
            var window = index.Window(last, period.Months);
            if (!window.HasValue)
                return new TrailingFigures(period.Name, period.Months) { AbsentBecause = window.AbsentBecause };

            var returns = window.Value;
            return new TrailingFigures(period.Name, period.Months)
            {
                CumulativeReturn = Statistics.RoundForPublication(Statistics.Cumulative(returns)),
                AnnualisedReturn = Statistics.RoundForPublication(Statistics.Annualised(returns)),
                Volatility = Statistics.RoundForPublication(
                    Statistics.Volatility(returns, methodology.SampleDeviation)
                ),
                MaxDrawdown = Statistics.RoundForPublication(Statistics.MaxDrawdown(returns)),
            };
        }
    }

    /// <param name="members">Those whose run ends with the quarter.</param>
    public static List<PeerPercentile> Percentiles(
        List<MembershipPeriod> members,
        Quarter quarter,
        Methodology methodology
    )
    {
        var percentiles = new List<PeerPercentile>();
        foreach (var (period, months) in Fixed(quarter.LastMonth))
        {
            var whole = members.FindAll(member => member.Returns.Length >= months);
            var managers = MembershipPeriod.Managers(whole);
            if (managers < methodology.PercentileManagers)
                continue;

            double[] returns = [.. whole.Select(member => Return(member.Returns[^months..])).Order()];
            percentiles.AddRange(
                from percentile in PublicPercentiles
                where HidesTheExtremes(percentile, returns.Length)
                let figure = Statistics.RoundForPublication(Statistics.Percentile(returns, percentile / 100.0))
                select new PeerPercentile(period, percentile, figure, returns.Length, managers)
            );
        }
        return percentiles;
    }

    private static double Return(double[] returns) => Statistics.Annualised(returns) ?? Statistics.Cumulative(returns);

    /// <summary>A percentile that interpolates with the best or the worst return would help to reveal it.</summary>
    private static bool HidesTheExtremes(int percentile, int count) =>
        percentile * (count - 1) is var rank && rank >= 100 && rank <= (count - 2) * 100;

    private static (string Name, int Months)[] Fixed(Month last) =>
        [("3m", 3), ("ytd", last.Number), ("1y", 12), ("3y", 36), ("5y", 60), ("7y", 84), ("10y", 120)];
}
