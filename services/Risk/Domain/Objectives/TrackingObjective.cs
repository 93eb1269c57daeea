using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>Tracking: on each day on which both series have a price, the mean difference of their returns over 30 days.</summary>
internal static class TrackingObjective
{
    private const int WindowDays = 30;

    /// <summary>The largest mean daily tracking difference. The standard publishes no limits, so these are the platform's own.</summary>
    public static double Limit(AssetClass assetClass) =>
        assetClass switch
        {
            AssetClass.DevelopedEquity or AssetClass.GovernmentBond => 0.0001,
            AssetClass.CorporateBond or AssetClass.Property => 0.0002,
            _ => 0.0003,
        };

    public static ObjectiveWindows Windows(Objective objective, DateOnly since, ReferenceTable prices, string benchmark)
    {
        var own = new PriceLine(objective.Series!, prices.Series[objective.Series!]);
        var other = new PriceLine(benchmark, prices.Series[benchmark]);
        DateOnly[] days = [.. own.Dates.Intersect(other.Dates).Where(day => day >= since)];
        var windows = new ObjectiveWindows();
        windows.Doubts.AddRange([
            .. PriceFlag.Summarise(own, days),
            .. PriceFlag.Summarise(other, days),
            .. Unpaired(own, other, days),
        ]);

        double[] differences =
        [
            .. days.Zip(days.Skip(1), (before, day) =>
                (own.On(day) / own.On(before)) - (other.On(day) / other.On(before))
            ),
        ];
        var limit = objective.Limit ?? Limit(objective.AssetClass!.Value);
        var afterGap = 0;
        for (int last = 1, first = 1; last < days.Length; last++)
        {
            var start = days[last].AddDays(-WindowDays);
            while (days[first] <= start)
                first++;
            if (days[last].DayNumber - days[last - 1].DayNumber > PriceLine.OldestDays)
                afterGap = last;
            if (days[0] > start)
                continue;

            windows.All.Add(
                (
                    days[last],
                    afterGap >= first
                        ? new Absent(
                            $"The two series share no price between {days[afterGap - 1]:O} and {days[afterGap]:O}."
                        )
                        : ObjectiveWindows.AtLeast(limit, Math.Abs(Statistics.Mean(differences[(first - 1)..last])))
                )
            );
        }

        return windows;
    }

    private static IEnumerable<Finding> Unpaired(PriceLine own, PriceLine other, DateOnly[] shared)
    {
        var unpaired = own
            .Dates.Union(other.Dates)
            .Except(shared)
            .Where(day => shared.Length > 0 && day > shared[0])
            .Order()
            .ToList();
        if (unpaired.Count > 0)
        {
            yield return new Finding(
                Severity.Note,
                "unpaired-prices",
                $"Only one of {own.Name} and {other.Name} has a price on {unpaired.Count:N0} days from {unpaired[0]:O}. Those days are not used."
            );
        }
    }
}
