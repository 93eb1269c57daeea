using Mpi.FileReading;

namespace Mpi.SeriesFiles;

/// <summary>The options that the user gave for reading a series file.</summary>
internal sealed record SeriesOptions
{
    /// <summary>
    /// The unit of bare returns (those without a % sign). Stating it also confirms that the numbers are returns, even
    /// if they look like prices.
    /// </summary>
    public ReturnUnit? Unit { get; init; }

    /// <summary>Whether bare returns need a stated <see cref="Unit"/>, because it must not be inferred.</summary>
    public bool RequiresUnit { get; init; }

    /// <summary>Whether the series are prices or index levels, from which monthly returns are taken.</summary>
    public bool Levels { get; init; }

    /// <summary>The instruments whose price of 0 is a write-off.</summary>
    public IReadOnlyList<string> WriteOffs { get; init; } = [];

    public DayMonthOrder? DateOrder { get; init; }

    /// <summary>The last date to read. Later rows are neither used nor checked.</summary>
    public DateOnly To { get; init; } = DateOnly.MaxValue;

    public string? Password { get; init; }

    public TableLimits? Limits { get; init; }

    /// <summary>
    /// Whether the file came from a web form, so that messages must not refer to command-line options.
    /// </summary>
    public bool IsFromForm { get; init; }
}
