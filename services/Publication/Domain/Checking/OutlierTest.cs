using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>
/// Decides whether a mandate's return is unusually far from those of an index's other members in the same month. See
/// docs/methodology.md, "Checks on a draft".
/// </summary>
/// <param name="Limit">The greatest distance from the median that is not an outlier.</param>
internal sealed record OutlierTest(double Median, double Limit)
{
    private const double MinDistance = 0.05;
    private const double MinDeviations = 6;

    /// <summary>Makes the median absolute deviation comparable to a normal distribution's standard deviation.</summary>
    private const double DeviationScale = 1.4826;

    /// <param name="members">One or more members of one index in one month.</param>
    public static OutlierTest For(IEnumerable<IndexMember> members)
    {
        var returns = members.Select(member => member.Return).ToArray();
        var median = Statistics.Median(returns);
        var distances = Array.ConvertAll(returns, value => Math.Abs(value - median));
        var deviation = DeviationScale * Statistics.Median(distances);
        return new OutlierTest(median, Math.Max(MinDistance, MinDeviations * deviation));
    }

    public bool IsOutlier(IndexMember member) =>
        Statistics.RoundForPublication(Math.Abs(member.Return - Median)) > Limit;
}
