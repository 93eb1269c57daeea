using Mpi.Performance;

namespace Mpi.Risk.Domain;

/// <summary>The rolling windows of one objective: whether each was met, or why it could not be judged.</summary>
internal sealed class ObjectiveWindows
{
    public List<(DateOnly End, Calculated<bool> Met)> All { get; } = [];

    /// <summary>Doubts about the prices and incomes that the windows rest on.</summary>
    public List<Finding> Doubts { get; } = [];

    /// <summary>Equality, to ten places, is success.</summary>
    public static bool AtLeast(double left, double right) => left == right || Math.Round(left - right, 10) >= 0;
}
