using Mpi.Cli;

namespace Mpi.UnitTests;

public sealed class DemoFileTests
{
    [Fact]
    public async Task Of_all_the_demos_files_only_the_one_meant_to_be_is_refused()
    {
        using var folder = new Workspace();
        foreach (var (name, text) in new InventedManagers(new Quarter(2025, 4), fiduciary: true).Files())
            folder.Write(name, text);

        var run = await Run.Mpi("calc", folder.Root);

        Assert.Contains(
            "Invented-Birch-2025Q3.csv",
            Assert.Single(run.Error.Split('\n'), line => line.Contains(": refused."))
        );
    }
}
