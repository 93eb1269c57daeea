namespace Mpi.SeriesFiles;

/// <summary>What was read from a file, with the findings (errors, warnings and notes) about it.</summary>
/// <param name="Value">Null if there is an error among the findings.</param>
internal sealed record FileResult<T>(T? Value, ImmutableList<Finding> Findings)
    where T : class;
