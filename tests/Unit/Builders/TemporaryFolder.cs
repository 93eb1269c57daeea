using System.Text.Json.Nodes;
using Mpi.Cli;

namespace Mpi.UnitTests;

/// <summary>The exit status, standard output and standard error of one run of <c>mpi</c>.</summary>
internal sealed record CommandRun(int Status, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    public IEnumerable<JsonNode> Rows => Json.AsArray().OfType<JsonNode>();

    public static async Task<CommandRun> Mpi(params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        var status = await Tool.RunAsync(arguments, output, error, CancellationToken.None);
        return new CommandRun(status, output.ToString(), error.ToString());
    }
}

/// <summary>A temporary folder for a command's files.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("mpi-unit-").FullName;

    /// <summary>The path of a repository file that the build copies beside the test assembly.</summary>
    public static string Shipped(string name) => Path.Combine(AppContext.BaseDirectory, name);

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public string Write(string name, IEnumerable<Row> rows, string manager = "Acme") => Write(name, Csv(rows, manager));

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
