namespace Mpi.FileReading;

/// <summary>A guess about a file that could change a figure, to be shown wherever the figure is.</summary>
/// <param name="IsDoubtful">Whether another reading is likely enough to deserve a warning.</param>
/// <param name="Part">The ZIP entry or sheet; empty for a plain text file.</param>
/// <param name="Line">The first line or sheet row that the guess affects, counted from 1.</param>
/// <param name="Column">The column's name in the layout.</param>
internal sealed record TableAssumption(
    string Rule,
    bool IsDoubtful,
    string Part,
    int? Line,
    string? Column,
    string Message
);
