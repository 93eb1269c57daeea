namespace Mpi.Performance;

/// <summary>The file, and the sheet or entry within it, that a value came from.</summary>
internal sealed record Origin(long Submission, string Part);
