using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// The administrator's token, from MPI_FIRST_TOKEN. It is the only credential that can manage users and their tokens.
/// </summary>
internal sealed record AdministratorToken(string Name, string Hash)
{
    private const int MinSecretLength = 16;

    public static AdministratorToken From(Settings settings)
    {
        var expectedFormat = $"NAME:SECRET, with a secret of at least {MinSecretLength} characters";
        var parts = settings.Required("MPI_FIRST_TOKEN", expectedFormat).Split(':', 2);
        if (parts is not [var name, { Length: >= MinSecretLength } secret] || !Names.IsValid(name))
            throw new SettingException($"Set MPI_FIRST_TOKEN to {expectedFormat}.");

        return new AdministratorToken(name, Secrets.HashOf(secret));
    }
}
