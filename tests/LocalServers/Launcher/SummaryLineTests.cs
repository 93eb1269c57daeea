namespace Mpi.LocalServers.Tests.Launcher;

/// <summary>
/// Checks that <c>./mpi test</c> and <c>.ci/run</c> always end with the "N passed, N failed" line and a matching exit
/// code, whatever goes wrong.
/// </summary>
public sealed class SummaryLineTests : IDisposable
{
    private readonly FakeCheckout checkout = new();

    public SummaryLineTests()
    {
        GivenProject("A", succeeded: 2, failed: 0, exitCode: 0);
        GivenProject("B", succeeded: 3, failed: 0, exitCode: 0);
    }

    [Fact]
    public async Task All_projects_are_added_up()
    {
        await AssertEndsAsync("5 passed, 0 failed", 0, "mpi", "test");

        Assert.Equal(["install --tests", "build Mpi.Platform.sln"], checkout.Calls);
    }

    [Fact]
    public Task One_folder_can_be_run_alone() => AssertEndsAsync("3 passed, 0 failed", 0, "mpi", "test", "B");

    [Theory]
    [InlineData(1, 4, 2, "4 passed, 4 failed")]
    [InlineData(1, 0, 7, "4 passed, 1 failed")]
    [InlineData(0, 0, 0, "3 passed, 1 failed")]
    public Task A_failed_crashed_or_empty_project_fails_the_run_but_the_next_still_runs(
        int succeeded,
        int failed,
        int exitCode,
        string end
    )
    {
        GivenProject("A", succeeded, failed, exitCode);

        return AssertEndsAsync(end, 1, "mpi", "test");
    }

    [Fact]
    public Task A_failed_build_is_a_failure()
    {
        checkout.Write("on-build", "exit 1");

        return AssertEndsAsync("0 passed, 1 failed", 1, "mpi", "test");
    }

    [Fact]
    public Task CI_adds_the_run_on_Composes_server_versions_to_the_suites_counts() =>
        AssertEndsAsync("15 passed, 0 failed", 0, ".ci/run");

    [Fact]
    public Task CI_fails_with_the_suite()
    {
        GivenProject("A", succeeded: 0, failed: 2, exitCode: 2);

        return AssertEndsAsync("13 passed, 2 failed", 1, ".ci/run");
    }

    [Fact]
    public Task CI_counts_bad_formatting_as_a_failure()
    {
        checkout.Write("on-format", "exit 2");

        return AssertEndsAsync("15 passed, 1 failed", 1, ".ci/run");
    }

    [Theory]
    [InlineData("echo '8 passed, 2 failed'; exit 1", "13 passed, 2 failed")]
    [InlineData("echo 'Killed'; exit 137", "5 passed, 1 failed")]
    public Task CI_fails_with_the_run_on_Composes_server_versions(string run, string end)
    {
        checkout.Write("on-compose-versions", run);

        return AssertEndsAsync(end, 1, ".ci/run");
    }

    public void Dispose() => checkout.Dispose();

    private void GivenProject(string name, int succeeded, int failed, int exitCode) =>
        checkout.Write(
            $"tests/{name}/{name}Tests.csproj",
            $"echo '  failed: {failed}\n  succeeded: {succeeded}'; exit {exitCode}"
        );

    private async Task AssertEndsAsync(string line, int exitCode, string script, params string[] arguments)
    {
        var result = await checkout.RunAsync(script, arguments);

        Assert.Equal((line, exitCode), (result.StandardOutput.TrimEnd().Split('\n')[^1], result.ExitCode));
    }
}
