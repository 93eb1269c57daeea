using System.Text.Json.Nodes;

namespace Mpi.UnitTests;

/// <summary>
/// Runs an <c>mpi</c> command that needs no server. An argument that contains a line break is written to a temporary
/// file, and replaced by that file's path.
/// </summary>
internal static class Bench
{
    public static async Task<Run> Try(params string[] arguments)
    {
        using var folder = new Workspace();
        return await Run.Mpi([
            .. arguments.Select((text, index) => text.Contains('\n') ? folder.Write($"{index}.csv", text) : text),
        ]);
    }

    /// <summary>Runs the command with JSON output, and asserts that it succeeds.</summary>
    public static async Task<Run> Json(params string[] arguments)
    {
        var run = await Try([.. arguments, "--format", "json"]);
        Assert.True(run.Status == 0, run.Error);
        return run;
    }

    public static double Number(this JsonNode row, string column) => (double)row[column]!;

    public static string[] Texts(this Run run, string column) => [.. run.Rows.Select(row => $"{row[column]}")];

    /// <summary>Asserts that a column holds the expected figures, to ten decimal places.</summary>
    public static void Shows(this Run run, string column, params double[] expected) =>
        Assert.Equal(expected, run.Rows.Select(row => row.Number(column)), (left, right) =>
            Math.Abs(left - right) < 1e-10
        );
}
