using System.Text.RegularExpressions;
using Mpi.Storage;

namespace Mpi.EndToEndTests;

[Collection(OwnServers)]
public sealed class DemoTests
{
    /// <summary>Tests that start a whole installation share no queue with the others, and so run beside them.</summary>
    public const string OwnServers = "Own servers";

    [Fact]
    public async Task The_demo_publishes_what_calc_does_and_its_data_outlasts_a_restart()
    {
        var folder = Directory.CreateTempSubdirectory("mpi-demo-test-");
        var (files, data) = (folder.CreateSubdirectory("files").FullName, Path.Combine(folder.FullName, "data"));
        foreach (var (name, text) in new InventedManagers(new Quarter(2025, 4)).Files())
            await File.WriteAllTextAsync(Path.Combine(files, name), text);
        try
        {
            var calculated = (await Run.MpiAsync("calc", files, "--format", "csv")).Output;
            var demo = await Run.MpiAsync("demo", "--from", files, "--keep", "--data", data, "--format", "json");
            demo.WasRefused("There is no index in CHF");
            Assert.Contains("received 2025Q3-v2, which supersedes 2025Q3-v1", demo.Error);
            Assert.Equal(9, demo.Json.AsArray().Count(index => (string?)index!["month"] == "2025-12-31"));

            (await Run.MpiAsync("down", "--data", data)).Succeeded();
            (await Run.MpiAsync("status", "--data", data)).WasRefused("is not running");
            (await Run.MpiAsync("up", "--detach", "--data", data)).Succeeded();

            Assert.Equal(1 + (9 * 66), calculated.Count(character => character == '\n'));
            Assert.Equal(
                calculated,
                (await Run.MpiAsync("export", "indices", "--format", "csv", "--data", data)).Succeeded().Output
            );
            var urls = (await Run.MpiAsync("status", "--data", data, "--format", "json")).Succeeded().Json["urls"]!;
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
                Assert.Equal($"demo-{role}: {role}", await client.WhoAsync());
            }
        }
        finally
        {
            await Run.MpiAsync("down", "--data", data);
            folder.Delete(recursive: true);
        }
    }
}
