using System.Text.RegularExpressions;

namespace Mpi.EndToEndTests;

/// <summary>Runs the demo on its own local installation.</summary>
[Collection(OwnServers)]
public sealed class DemoTests
{
    /// <summary>
    /// The collection for tests that start their own installation. They share no queue with the other tests, so they
    /// can run in parallel with them.
    /// </summary>
    public const string OwnServers = "Own servers";

    [Fact]
    public async Task The_demo_publishes_the_same_figures_as_calc_and_its_data_survives_a_restart()
    {
        var folder = Directory.CreateTempSubdirectory("mpi-demo-test-");
        var (files, data) = (folder.CreateSubdirectory("files").FullName, Path.Combine(folder.FullName, "data"));
        foreach (var (name, text) in new InventedManagers(new Quarter(2025, 4)).Files())
            await File.WriteAllTextAsync(Path.Combine(files, name), text);
        try
        {
            var calculated = (await CliResult.MpiAsync("calc", files, "--format", "csv")).Output;
            var demo = await CliResult.MpiAsync("demo", "--from", files, "--keep", "--data", data, "--format", "json");
            demo.AssertRefused("There is no index in CHF");
            Assert.Contains("received 2025Q3-v2, which supersedes 2025Q3-v1", demo.Error);
            Assert.Equal(9, demo.Json.AsArray().Count(index => (string?)index!["month"] == "2025-12-31"));

            (await CliResult.MpiAsync("down", "--data", data)).AssertSucceeded();
            (await CliResult.MpiAsync("status", "--data", data)).AssertRefused("is not running");
            (await CliResult.MpiAsync("up", "--detach", "--data", data)).AssertSucceeded();

            Assert.Equal(1 + (9 * 66), calculated.Count(character => character == '\n'));
            Assert.Equal(
                calculated,
                (await CliResult.MpiAsync("export", "indices", "--format", "csv", "--data", data))
                    .AssertSucceeded()
                    .Output
            );
            var urls = (await CliResult.MpiAsync("status", "--data", data, "--format", "json")).AssertSucceeded().Json[
                "urls"
            ]!;
            Assert.All(["portal", "amqp", "amqp_subscriber", "sftp", "postgres"], name =>
                Assert.Equal("127.0.0.1", new Uri((string)urls[name]!).Host)
            );

            foreach (var role in new[] { "operator", "approver", "manager" })
            {
                using var client = new CookieClient((string)urls["portal"]!);
                await client.SignInAsync(
                    $"demo-{role}",
                    Regex.Match(demo.Error, $@"demo-{role} +(\S+)").Groups[1].Value
                );
                Assert.Equal($"demo-{role}: {role}", await client.CurrentUserAsync());
            }
        }
        finally
        {
            await CliResult.MpiAsync("down", "--data", data);
            folder.Delete(recursive: true);
        }
    }
}
