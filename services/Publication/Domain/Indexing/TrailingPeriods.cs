using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>
/// Calculates an index's trailing figures and peer percentiles, over periods that end with a release's quarter. See
/// docs/methodology.md, "Indices" and "Statistics".
/// </summary>
internal static class TrailingPeriods
{
    private static readonly ImmutableArray<int> PublicPercentiles = [10, 25, 50, 75, 90];

    public static List<TrailingFigures> Trailing(ReturnSeries index, Quarter quarter, Methodology methodology)
    {
        var last = quarter.LastMonth;
        if (index.First is not { } first)
            return [];

        var periods = StandardPeriods(last).Append(("inception", last - first + 1));
        return [.. periods.Select(FiguresOver)];

        TrailingFigures FiguresOver((string Name, int Months) period)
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

    /// <summary>
    /// Percentiles of the returns of the mandates that were members for the whole of each period. A period with too few
    /// managers is left out.
    /// </summary>
    /// <param name="members">The membership periods that end with the quarter's last month.</param>
    public static List<PeerPercentile> Percentiles(
        List<MembershipPeriod> members,
        Quarter quarter,
        Methodology methodology
    )
    {
        var percentiles = new List<PeerPercentile>();
        foreach (var (period, months) in StandardPeriods(quarter.LastMonth))
        {
            var fullPeriodMembers = members.FindAll(member => member.Returns.Length >= months);
            var managers = MembershipPeriod.CountManagers(fullPeriodMembers);
            if (managers < methodology.PercentileManagers)
                continue;

            double[] returns = [.. fullPeriodMembers.Select(member => PeriodReturn(member.Returns[^months..])).Order()];
            percentiles.AddRange(
                from percentile in PublicPercentiles
                where AvoidsExtremes(percentile, returns.Length)
                let figure = Statistics.RoundForPublication(Statistics.Percentile(returns, percentile / 100.0))
                select new PeerPercentile(period, percentile, figure, returns.Length, managers)
            );
        }
        return percentiles;
    }

    /// <summary>The annualised return, or the cumulative return for a period under a year.</summary>
    private static double PeriodReturn(double[] returns) =>
        Statistics.Annualised(returns) ?? Statistics.Cumulative(returns);

    /// <summary>
    /// Whether a percentile can be interpolated without the best or the worst return. One that uses either would help
    /// to reveal a single manager's figure.
    /// </summary>
    private static bool AvoidsExtremes(int percentile, int count)
    {
        // The zero-based rank is multiplied by 100, so that the comparison is exact.
        var scaledRank = percentile * (count - 1);
        return scaledRank >= 100 && scaledRank <= (count - 2) * 100;
    }

    private static (string Name, int Months)[] StandardPeriods(Month last) =>
        [("3m", 3), ("ytd", last.Number), ("1y", 12), ("3y", 36), ("5y", 60), ("7y", 84), ("10y", 120)];
}
