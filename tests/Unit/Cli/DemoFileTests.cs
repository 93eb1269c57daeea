using Mpi.Cli;

namespace Mpi.UnitTests;

/// <summary>The submissions that <c>mpi demo</c> generates.</summary>
public sealed class DemoFileTests
{
    [Fact]
    public async Task Only_the_deliberately_invalid_demo_file_is_refused()
    {
        using var folder = new TemporaryFolder();
        foreach (var (name, text) in new InventedManagers(new Quarter(2025, 4), fiduciary: true).Files())
            folder.Write(name, text);

        var run = await CommandRun.Mpi("calc", folder.Root);

        Assert.Contains(
            "Invented-Birch-2025Q3.csv",
            Assert.Single(run.Error.Split('\n'), line => line.Contains(": refused."))
        );
    }
}
