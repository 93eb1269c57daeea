using Mpi.Cli.LocalServers;

namespace Mpi.LocalServers.Tests;

/// <summary>Runs a copy of <c>deploy/generate-env.sh</c> in a temporary folder.</summary>
public sealed class GenerateEnvTests : IDisposable
{
    private readonly TempFolder temp = new();

    public GenerateEnvTests()
    {
        Directory.CreateDirectory(temp.PathOf("deploy"));
        File.Copy(Repository.PathOf("deploy/generate-env.sh"), temp.PathOf("deploy/generate-env.sh"));
    }

    private string EnvFile => temp.PathOf(".env");

    [Fact]
    public async Task A_new_file_is_private_and_no_two_secrets_are_the_same()
    {
        var lines = await GenerateAsync();

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(EnvFile));
        Assert.All(lines, line => Assert.Matches("^MPI_[A-Z_]+=(admin:)?[0-9a-f]{64}$", line));
        Assert.Distinct(lines.Select(line => line[^64..]));
    }

    [Fact]
    public async Task An_existing_file_gains_only_the_secrets_that_it_lacks()
    {
        string[] existing = ["MPI_OWNER_PASSWORD=kept", "# MPI_RISK_PASSWORD=unused", "export MPI_SECRET_KEY=kept"];
        await File.WriteAllTextAsync(EnvFile, string.Join('\n', existing));

        var lines = await GenerateAsync();

        Assert.Equal(existing, lines[..3]);
        var added = lines[3..].Select(line => line.Split('=')[0]).ToList();
        Assert.Contains("MPI_RISK_PASSWORD", added);
        Assert.DoesNotContain("MPI_OWNER_PASSWORD", added);
        Assert.DoesNotContain("MPI_SECRET_KEY", added);
        Assert.Equal(lines, await GenerateAsync());
    }

    public void Dispose() => temp.Dispose();

    private async Task<string[]> GenerateAsync()
    {
        await Programs.Command("sh", temp.PathOf("deploy/generate-env.sh")).RunAsync("write .env", TestTimeout.Token);
        return await File.ReadAllLinesAsync(EnvFile);
    }
}
