using System.Runtime.InteropServices;
using Mpi.Servers;
using Mpi.Servers.Processes;

namespace Mpi.EndToEndTests;

public sealed class ProcessTests(Backbone backbone)
{
    [Fact]
    public async Task Each_service_runs_as_its_own_process()
    {
        await using var platform = await Platform.PrepareAsync(backbone);
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));
        var folder = new ServerFolder(platform.PathOf(""));
        var daemons = Roles.All.ToDictionary(service => service.Name, service => new Daemon(service.Name, folder, service.Name));
        try
        {
            foreach (var (name, daemon) in daemons)
            {
                var variables =
                    new Dictionary<string, string?>(platform.Variables) { ["MPI_URLS"] = name == "portal" ? platform.Url : null };
                await daemon.StartAsync(
                    () => Programs.Command(dotnet, typeof(Tool).Assembly.Location, "serve", name).WithEnvironmentVariables(variables),
                    _ => Task.FromResult(true),
                    Patience.Token);
            }

            await platform.UntilAllAnswerAsync();
            await platform.TakeOnAsync();
            await platform.ApproveAsync();
            Assert.Equal(0.022, (await platform.ReturnsAsync())["2022-01"]);

            await Task.WhenAll(daemons.Where(daemon => daemon.Key != "portal").Select(daemon => daemon.Value.StopAsync(default)));
            Assert.Equal(36, (await platform.ReturnsAsync()).Count);
        }
        finally
        {
            await Task.WhenAll(daemons.Values.Select(daemon => daemon.StopAsync(default)));
        }
    }
}
