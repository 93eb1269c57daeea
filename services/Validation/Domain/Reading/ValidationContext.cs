using System.Text.Json.Serialization;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>What is known of a manager when one of its files arrives.</summary>
internal sealed record ValidationContext
{
    public ManagerRegister Register { get; init; } = new();
    public SourceHistories Sources { get; init; } = new();

    /// <summary>The unit of the first accepted file that had bare returns.</summary>
    public ReturnUnit? InferredUnit { get; init; }

    /// <summary>The unit that an operator has confirmed for this one file.</summary>
    public ReturnUnit? ConfirmedUnit { get; init; }

    /// <summary>Set when a file is checked alone, so that an unknown mandate need not be a new one.</summary>
    public bool HistoryUnknown { get; init; }

    /// <summary>The hash of the manager's latest file, if that was accepted and none of its rows can since have been retracted.</summary>
    public string? LatestAccepted { get; init; }

    /// <summary>The rules under which this one file is judged.</summary>
    [JsonIgnore]
    public EngineRules Rules { get; init; } = EngineRules.Current;

    /// <summary>Set when valuations are wanted only for longer periods, so that a month without a return is no fault.</summary>
    [JsonIgnore]
    public bool IgnoresMonths { get; init; }

    [JsonIgnore]
    public ReturnUnit? Unit => Register.Unit ?? InferredUnit;
}
