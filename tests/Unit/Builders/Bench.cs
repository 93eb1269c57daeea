using System.Text.Json.Nodes;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Runs a command that needs no server. An argument that holds a line break is a file's text, and stands for that file.</summary>
internal static class Bench
{
    public static async Task<Run> Try(params string[] arguments)
    {
        using var folder = new Workspace();
        return await Run.Mpi([
            .. arguments.Select((text, at) => text.Contains('\n') ? folder.Write($"{at}.csv", text) : text),
        ]);
    }

    public static async Task<Run> Json(params string[] arguments)
    {
        var run = await Try([.. arguments, "--format", "json"]);
        Assert.True(run.Status == 0, run.Error);
        return run;
    }

    public static double Number(this JsonNode row, string column) => (double)row[column]!;

    public static string[] Texts(this Run run, string column) => [.. run.Rows.Select(row => $"{row[column]}")];

    /// <summary>Asserts a column's figures, to ten places.</summary>
    public static void Shows(this Run run, string column, params double[] expected) =>
        Assert.Equal(expected, run.Rows.Select(row => row.Number(column)), (left, right) =>
            Math.Abs(left - right) < 1e-10
        );
}
