using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>
/// Evaluates a tracking objective (docs/success-rates.md). There is a window for each day on which both the fund and
/// its benchmark have a price. It is met if the mean difference between their daily returns over the last 30 calendar
/// days is within the limit, in either direction.
/// </summary>
internal static class TrackingObjective
{
    private const int WindowDays = 30;

    /// <summary>
    /// The largest mean daily tracking difference allowed. The Square Mile methodology publishes no limits, so these
    /// are the platform's own.
    /// </summary>
    public static double Limit(AssetClass assetClass) =>
        assetClass switch
        {
            AssetClass.DevelopedEquity or AssetClass.GovernmentBond => 0.0001,
            AssetClass.CorporateBond or AssetClass.Property => 0.0002,
            _ => 0.0003,
        };

    public static ObjectiveWindows Windows(Objective objective, DateOnly since, ReferenceTable prices, string benchmark)
    {
        var fundPrices = new PriceSeries(objective.Series!, prices.Series[objective.Series!]);
        var benchmarkPrices = new PriceSeries(benchmark, prices.Series[benchmark]);
        DateOnly[] days = [.. fundPrices.Dates.Intersect(benchmarkPrices.Dates).Where(day => day >= since)];
        var windows = new ObjectiveWindows();
        windows.Findings.AddRange([
            .. PriceFlag.Summarise(fundPrices, days),
            .. PriceFlag.Summarise(benchmarkPrices, days),
            .. UnpairedPriceNotes(fundPrices, benchmarkPrices, days),
        ]);

        // differences[i] is the fund's return minus the benchmark's, from days[i] to days[i + 1].
        double[] differences =
        [
            .. days.Zip(days.Skip(1), (previousDay, day) =>
                (fundPrices.On(day) / fundPrices.On(previousDay))
                - (benchmarkPrices.On(day) / benchmarkPrices.On(previousDay))
            ),
        ];
        var limit = objective.Limit ?? Limit(objective.AssetClass!.Value);

        // The window holds the returns that end on days[first] to days[last]. afterGap is the index of the latest day
        // that follows more than a week without a shared price.
        var afterGap = 0;
        for (int last = 1, first = 1; last < days.Length; last++)
        {
            var start = days[last].AddDays(-WindowDays);
            while (days[first] <= start)
                first++;
            if (days[last].DayNumber - days[last - 1].DayNumber > PriceSeries.MaxAgeDays)
                afterGap = last;
            if (days[0] > start)
                continue;

            if (afterGap >= first)
            {
                var reason = $"The two series share no price between {days[afterGap - 1]:O} and {days[afterGap]:O}.";
                windows.All.Add((days[last], new Absent(reason)));
                continue;
            }

            var meanDifference = Statistics.Mean(differences[(first - 1)..last]);
            windows.All.Add((days[last], ObjectiveWindows.AtLeast(limit, Math.Abs(meanDifference))));
        }

        return windows;
    }

    private static IEnumerable<Finding> UnpairedPriceNotes(
        PriceSeries fundPrices,
        PriceSeries benchmarkPrices,
        DateOnly[] shared
    )
    {
        var unpaired = fundPrices
            .Dates.Union(benchmarkPrices.Dates)
            .Except(shared)
            .Where(day => shared.Length > 0 && day > shared[0])
            .Order()
            .ToList();
        if (unpaired.Count > 0)
        {
            yield return new Finding(
                Severity.Note,
                "unpaired-prices",
                $"Only one of {fundPrices.Name} and {benchmarkPrices.Name} has a price on {unpaired.Count:N0} days from {unpaired[0]:O}. Those days are not used."
            );
        }
    }
}
