using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>
/// The rolling windows of one objective: for each, whether the objective was met or why that is unknown.
/// </summary>
internal sealed class ObjectiveWindows
{
    public List<(DateOnly End, Calculated<bool> Met)> All { get; } = [];

    /// <summary>Warnings and notes about the data from which the windows were calculated.</summary>
    public List<Finding> Findings { get; } = [];

    /// <summary>
    /// Compares two figures to ten decimal places. A result that equals its target counts as a success.
    /// </summary>
    public static bool AtLeast(double left, double right) => left == right || Math.Round(left - right, 10) >= 0;
}
