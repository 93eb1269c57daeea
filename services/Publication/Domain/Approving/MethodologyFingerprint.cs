using System.Text.Json.Serialization;

namespace Mpi.Publication.Domain;

/// <summary>
/// The values that are hashed to make a release's methodology hash. The JSON names must never change.
/// </summary>
internal sealed record MethodologyFingerprint(
    [property: JsonPropertyName("first")] Methodology FirstVersion,
    [property: JsonPropertyName("adopted")] ImmutableList<MethodologyAdopted> LaterVersions
);
