using Mpi.Cli.LocalServers;
using Mpi.Publication.Domain;

namespace Mpi.Cli;

/// <summary>The file in which a local installation keeps its private signing key. Only its owner can read it.</summary>
internal sealed class SigningKeyFile(ServerFolder folder)
{
    private const string Name = "signing_key";

    /// <summary>The value of MPI_SIGNING_KEY, or null if there is no file.</summary>
    public string? Read() => File.Exists(folder.PathOf(Name)) ? folder.Read(Name) : null;

    public void CreateIfMissing()
    {
        if (Read() is null)
            folder.Write(Name, PrivateSigningKey.Generate().Export());
    }

    /// <summary>Adds a new key, has the platform publish it, and then deletes the keys before it.</summary>
    /// <remarks>If the request fails, both keys stay, because the platform may have acted on it all the same.</remarks>
    public async Task<SigningKey> RotateAsync(Func<Task<SigningKey>> publish, CancellationToken cancellationToken)
    {
        SigningKey? published = null;
        await folder.WithLockAsync(
            async () =>
            {
                var newKey = PrivateSigningKey.Generate();
                folder.Write(
                    Name,
                    Read() is { Length: > 0 } earlier ? $"{earlier},{newKey.Export()}" : newKey.Export()
                );
                published = await publish();
                if (published.PublicKey == newKey.PublicKey)
                    folder.Write(Name, newKey.Export());
            },
            cancellationToken
        );
        return published!;
    }
}
