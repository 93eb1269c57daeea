namespace Mpi.Portal.Charts;

/// <summary>One asset or currency class of an <see cref="AllocationChart"/>. Shares are fractions.</summary>
internal sealed record AllocationRow(string Name, double? MandateShare, double? PeerShare);

/// <summary>A bar chart of an index's average allocation, optionally beside one mandate's allocation.</summary>
/// <param name="MandateShares">In the order of <paramref name="ClassNames"/>. Null to show only the index.</param>
internal sealed record AllocationChart(
    string Caption,
    ImmutableArray<string> ClassNames,
    IReadOnlyList<Weight> PeerWeights,
    IReadOnlyList<double>? MandateShares = null
)
{
    /// <summary>The classes that the mandate or its peers hold.</summary>
    public IEnumerable<AllocationRow> Rows =>
        ClassNames.Select(ToRow).Where(row => (row.MandateShare ?? 0) != 0 || (row.PeerShare ?? 0) != 0);

    public static string BarWidth(double? share) => $"{Math.Round(100 * Math.Clamp(share ?? 0, 0, 1), 1)}%";

    private AllocationRow ToRow(string name, int index) =>
        new(name, MandateShares?[index], PeerWeights.FirstOrDefault(weight => weight.Name == name)?.Share);
}
