namespace Mpi.EndToEndTests;

/// <summary>The exit code and output of an <c>mpi</c> command that was run in this process.</summary>
internal sealed record CliResult(int ExitCode, string Output, string Error)
{
    public string AllOutput => Output + Error;

    public JsonNode Json => JsonNode.Parse(Output)!;

    public static async Task<CliResult> MpiAsync(params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        var exit = await Tool.RunAsync(arguments, output, TextWriter.Synchronized(error), TestTimeout.Token);
        return new CliResult(exit, output.ToString(), error.ToString());
    }

    public CliResult AssertSucceeded()
    {
        Assert.True(ExitCode == 0, $"Exit {ExitCode}: {AllOutput}");
        return this;
    }

    public void AssertRefused(string expectedText)
    {
        Assert.True(ExitCode == 1, $"Exit {ExitCode}: {AllOutput}");
        Assert.Contains(expectedText, AllOutput);
    }
}
