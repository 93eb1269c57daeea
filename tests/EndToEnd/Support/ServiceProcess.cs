using Mpi.Cli.LocalServers;

namespace Mpi.EndToEndTests;

internal static class ServiceProcess
{
    /// <summary>Launches <c>mpi serve</c> as a container would, and does not wait for it to answer.</summary>
    public static Task ServeAsync(this Daemon daemon, string role, Dictionary<string, string?> variables) =>
        daemon.StartAsync(
            () =>
                Programs
                    .Command(Programs.Dotnet, typeof(Tool).Assembly.Location, "serve", role)
                    .WithEnvironmentVariables(variables),
            _ => Task.FromResult(true),
            TestTimeout.Token
        );
}
