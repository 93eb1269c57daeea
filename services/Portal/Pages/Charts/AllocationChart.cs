namespace Mpi.Portal.Pages;

/// <summary>An index's average allocation, and beside it a mandate's own if there is one.</summary>
internal sealed record AllocationChart(
    string Caption,
    ImmutableArray<string> Names,
    IReadOnlyList<Weight> Peers,
    IReadOnlyList<double>? Own = null
)
{
    public IEnumerable<(string Name, double? Own, double? Peers)> Rows =>
        Names
            .Select(
                (name, index) =>
                    (name, Own: Own?[index], Peers: Peers.FirstOrDefault(weight => weight.Name == name)?.Share)
            )
            .Where(row => (row.Own ?? 0) != 0 || (row.Peers ?? 0) != 0);

    public static string Width(double? share) => $"{Math.Round(100 * Math.Clamp(share ?? 0, 0, 1), 1)}%";
}
