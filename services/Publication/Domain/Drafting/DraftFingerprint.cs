using System.Text.Json.Serialization;

namespace Mpi.Publication.Domain;

/// <summary>
/// The values that are hashed to make a draft's id. Stored rejections refer to that id, so the JSON names must never
/// change.
/// </summary>
internal sealed record DraftFingerprint(
    [property: JsonPropertyName("release")] ReleaseId Release,
    [property: JsonPropertyName("stored")] Stored<Figures> Figures,
    [property: JsonPropertyName("admitted")] Stored<ImmutableList<IndexInclusion>> Inclusions,
    [property: JsonPropertyName("sufficiency")] Sufficiency Sufficiency,
    [property: JsonPropertyName("previous")] Stored<Figures>? PreviousFigures
)
{
    /// <summary>The entries that abandon another. Null, and so not hashed, if there are none.</summary>
    public ImmutableList<long>? Abandonments { get; init; }
}
