using System.Text.Json.Serialization;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>What is known about a manager when one of its files arrives. The file is validated against it.</summary>
internal sealed record ValidationContext
{
    public ManagerRegister Register { get; init; } = new();
    public SourceHistories Sources { get; init; } = new();

    /// <summary>The unit of the first accepted file that had bare returns.</summary>
    public ReturnUnit? InferredUnit { get; init; }

    /// <summary>The unit that an operator has confirmed for this one file.</summary>
    public ReturnUnit? ConfirmedUnit { get; init; }

    /// <summary>
    /// Set when a file is checked without the manager's history. An unknown mandate is then not treated as new.
    /// </summary>
    public bool HistoryUnknown { get; init; }

    /// <summary>
    /// The hash of the manager's latest file, used to recognise the same file sent again. Null if that file was
    /// refused, or if rows have been retracted, a unit recorded or a mandate renamed since.
    /// </summary>
    public string? LatestAccepted { get; init; }

    /// <summary>The engine rules that apply to this file.</summary>
    [JsonIgnore]
    public EngineRules Rules { get; init; } = EngineRules.Current;

    /// <summary>
    /// Set when valuations are used only for longer periods. A month without a return is then not an error.
    /// </summary>
    [JsonIgnore]
    public bool IgnoresMonths { get; init; }

    [JsonIgnore]
    public ReturnUnit? Unit => Register.Unit ?? InferredUnit;

    /// <summary>Whether a file would take the mandate on. A former name is refused instead, by its own rule.</summary>
    public bool IsNew(MandateKey mandate) =>
        !HistoryUnknown && !Sources.HasTakenOn(mandate) && !Register.IsFormerKey(mandate);
}
