using Mpi.FileReading;

namespace Mpi.SeriesFiles;

/// <summary>What the user has said about a series file.</summary>
internal sealed record SeriesOptions
{
    /// <summary>What bare returns mean. It also says that the numbers are returns, however much they look like prices.</summary>
    public ReturnUnit? Unit { get; init; }

    /// <summary>Whether bare returns need a stated <see cref="Unit"/>, because it must not be inferred.</summary>
    public bool RequiresUnit { get; init; }

    /// <summary>Whether the series are prices or index levels, from which monthly returns are taken.</summary>
    public bool Levels { get; init; }

    /// <summary>The instruments whose price of 0 is a write-off.</summary>
    public IReadOnlyList<string> WriteOffs { get; init; } = [];

    public DayMonthOrder? DateOrder { get; init; }

    /// <summary>Later rows are neither used nor judged.</summary>
    public DateOnly To { get; init; } = DateOnly.MaxValue;

    public string? Password { get; init; }

    public TableLimits? Limits { get; init; }

    /// <summary>Whether the user is filling in a web form, and so cannot be told to give a command's option.</summary>
    public bool IsFromForm { get; init; }
}
