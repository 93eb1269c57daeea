using Mpi.Storage;

namespace Mpi.EndToEndTests;

/// <summary>What a command printed, and how it ended.</summary>
internal sealed record Run(int Exit, string Output, string Error)
{
    public string Said => Output + Error;

    public JsonNode Json => JsonNode.Parse(Output)!;

    public static async Task<Run> MpiAsync(params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        var exit = await Tool.RunAsync(arguments, output, TextWriter.Synchronized(error), Patience.Token);
        return new Run(exit, output.ToString(), error.ToString());
    }

    public Run Succeeded()
    {
        Assert.True(Exit == 0, $"Exit {Exit}: {Said}");
        return this;
    }

    public void WasRefused(string saying)
    {
        Assert.True(Exit == 1, $"Exit {Exit}: {Said}");
        Assert.Contains(saying, Said);
    }
}
