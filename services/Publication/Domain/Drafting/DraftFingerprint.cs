using System.Text.Json.Serialization;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>What a draft's id is a hash of. Rejections refer to that id, so these JSON names never change.</summary>
internal sealed record DraftFingerprint(
    [property: JsonPropertyName("release")] ReleaseId Release,
    [property: JsonPropertyName("stored")] Stored<Figures> Figures,
    [property: JsonPropertyName("admitted")] Stored<ImmutableList<IndexInclusion>> Inclusions,
    [property: JsonPropertyName("sufficiency")] Sufficiency Sufficiency,
    [property: JsonPropertyName("previous")] Stored<Figures>? PreviousFigures
);
