namespace Mpi.Storage;

/// <summary>A blob is missing, or its content does not match its hash.</summary>
internal sealed class DamagedBlobException(string hash, string problem)
    : Exception($"The stored content {hash} {problem}.")
{
    public string Hash => hash;
}
