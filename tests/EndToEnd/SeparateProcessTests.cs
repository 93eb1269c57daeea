using Mpi.Cli.LocalServers;

namespace Mpi.EndToEndTests;

/// <summary>Runs each service as a separate process, as in a deployment.</summary>
public sealed class SeparateProcessTests(SharedServers servers)
{
    [Fact]
    public async Task Each_service_runs_as_its_own_process_and_emits_what_the_dashboard_and_alerts_ask_for()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        var folder = new ServerFolder(platform.PathOf(""));
        var daemons = Roles.All.ToDictionary(
            service => service.Name,
            service => new Daemon(service.Name, folder, service.Name)
        );
        var scraped = daemons.Keys.ToDictionary(
            name => name,
            name => $"http://127.0.0.1:{folder.ChoosePort($"{name}.port")}"
        );
        try
        {
            foreach (var (name, daemon) in daemons)
            {
                await daemon.ServeAsync(
                    name,
                    new(platform.Variables)
                    {
                        ["MPI_URLS"] = name == "portal" ? platform.Url : null,
                        ["MPI_METRICS_URL"] = scraped[name],
                    }
                );
            }

            await platform.WaitUntilReadyAsync();
            await platform.TakeOnAsync();
            await platform.ApproveAsync();
            Assert.Equal(0.022, (await platform.ReturnsAsync())["2022-01"]);

            var samples = await Monitoring.ScrapeAsync(scraped.Values);
            Assert.All(["alerts.yaml", "dashboard.json"], file => Monitoring.AssertQueriesMatchSamples(file, samples));
            Assert.Contains(samples, sample => sample.Is("mpi_managers_missing", "mpi_state=\"late\"", 3));
            Assert.Contains(samples, sample => sample.Is("mpi_messages", "mpi_stage=\"risk\",mpi_state=\"failed\"", 0));

            await Task.WhenAll(
                daemons.Where(daemon => daemon.Key != "portal").Select(daemon => daemon.Value.StopAsync(default))
            );
            Assert.Equal(36, (await platform.ReturnsAsync()).Count);
        }
        finally
        {
            await Task.WhenAll(daemons.Values.Select(daemon => daemon.StopAsync(default)));
        }
    }
}
