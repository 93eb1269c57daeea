namespace Mpi.Storage;

/// <summary>Stored content is missing, or is no longer what its hash names.</summary>
internal sealed class DamagedBlobException(string hash, string state) : Exception($"The stored content {hash} {state}.")
{
    public string Hash => hash;
}
