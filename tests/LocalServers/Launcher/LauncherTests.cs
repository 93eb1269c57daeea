namespace Mpi.LocalServers.Tests.Launcher;

/// <summary>Tests the <c>./mpi</c> launcher script against a fake SDK.</summary>
public sealed class LauncherTests : IDisposable
{
    private const string Build = "publish services/Cli/Mpi.Cli.csproj";

    private readonly FakeCheckout checkout = new();

    [Fact]
    public async Task The_tool_gets_the_callers_folder_and_arguments_and_has_standard_output_to_itself()
    {
        var result = await checkout.RunAsync("mpi", "check", "a b.csv", "", "*");

        Assert.Equal("else where\nfalse\ncheck\na b.csv\n\n*\n", result.StandardOutput);
        Assert.Contains("compiler output", result.StandardError);
        Assert.Equal(7, result.ExitCode);
    }

    [Fact]
    public async Task A_link_to_the_launcher_finds_the_checkout()
    {
        File.CreateSymbolicLink(checkout.PathOf("bin/mpi"), "../mpi");

        Assert.Equal(7, (await checkout.RunAsync("bin/mpi")).ExitCode);
    }

    [Fact]
    public async Task An_up_to_date_checkout_is_neither_built_nor_written_to()
    {
        await checkout.RunAsync("mpi");
        checkout.BackdateFiles();
        var before = WriteTimes();

        Assert.Empty((await checkout.RunAsync("mpi")).StandardError);
        Assert.Equal(before, WriteTimes());

        DateTime[] WriteTimes() =>
            [
                .. Directory
                    .GetFileSystemEntries(checkout.PathOf(""), "*", SearchOption.AllDirectories)
                    .Select(File.GetLastWriteTimeUtc),
            ];
    }

    [Theory]
    [InlineData("services/Cli/Program.cs")]
    [InlineData("contracts/New.cs")]
    [InlineData("Directory.Packages.props")]
    public async Task A_changed_source_is_built(string file)
    {
        await checkout.RunAsync("mpi");
        checkout.BackdateFiles();
        checkout.Write(file, "changed");

        await checkout.RunAsync("mpi");

        Assert.Equal([Build, Build], checkout.Calls);
    }

    [Fact]
    public async Task A_deleted_source_is_a_change()
    {
        await checkout.RunAsync("mpi");
        checkout.BackdateFiles();
        File.Delete(checkout.PathOf("services/Cli/Program.cs"));

        await checkout.RunAsync("mpi");

        Assert.Equal([Build, Build], checkout.Calls);
    }

    [Fact]
    public async Task Simultaneous_runs_share_one_build()
    {
        checkout.BackdateFiles();
        checkout.Write("on-build", "sleep 0.3");

        var results = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => checkout.RunAsync("mpi")));

        Assert.All(results, result => Assert.Equal(7, result.ExitCode));
        Assert.Equal([Build], checkout.Calls);
    }

    [Fact]
    public async Task After_a_failed_build_the_old_tool_never_runs()
    {
        await checkout.RunAsync("mpi");
        checkout.BackdateFiles();
        checkout.Write("services/Cli/Program.cs", "broken");
        checkout.Write("on-build", "exit 1");

        Assert.All([await checkout.RunAsync("mpi"), await checkout.RunAsync("mpi")], result =>
        {
            Assert.Equal((1, ""), (result.ExitCode, result.StandardOutput));
            Assert.Contains("the build failed", result.StandardError);
        });
    }

    [Fact]
    public async Task An_older_SDK_is_not_enough()
    {
        checkout.Write("sdks", "8.0.410 [/sdk]\n");

        var result = await checkout.RunAsync("mpi");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("the .NET 10 SDK is not installed", result.StandardError);
    }

    [Theory]
    [InlineData("demo --keep", true)]
    [InlineData("up", true)]
    [InlineData("--data here up", true)]
    [InlineData("up --help", false)]
    [InlineData("--data demo status", false)]
    [InlineData("calc demo", false)]
    [InlineData("--data", false)]
    public async Task Servers_are_installed_only_for_commands_that_start_them(string arguments, bool installs)
    {
        var result = await checkout.RunAsync("mpi", arguments.Split(' '));

        Assert.Equal((7, installs), (result.ExitCode, checkout.Calls.Contains("install")));
    }

    public void Dispose() => checkout.Dispose();
}
