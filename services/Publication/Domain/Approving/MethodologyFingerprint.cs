using System.Text.Json.Serialization;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>What a release's methodology hash is a hash of. These JSON names never change.</summary>
internal sealed record MethodologyFingerprint(
    [property: JsonPropertyName("first")] Methodology FirstVersion,
    [property: JsonPropertyName("adopted")] ImmutableList<MethodologyAdopted> LaterVersions
);
