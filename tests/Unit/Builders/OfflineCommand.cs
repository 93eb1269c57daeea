using System.Text.Json.Nodes;

namespace Mpi.UnitTests;

/// <summary>
/// Runs an <c>mpi</c> command that needs no server. An argument that contains a line break is written to a temporary
/// file, and replaced by that file's path.
/// </summary>
internal static class OfflineCommand
{
    public static async Task<CommandRun> RunAsync(params string[] arguments)
    {
        using var folder = new TemporaryFolder();
        return await CommandRun.Mpi([
            .. arguments.Select((text, index) => text.Contains('\n') ? folder.Write($"{index}.csv", text) : text),
        ]);
    }

    /// <summary>Runs the command with JSON output, and asserts that it succeeds.</summary>
    public static async Task<CommandRun> RunAsJsonAsync(params string[] arguments)
    {
        var run = await RunAsync([.. arguments, "--format", "json"]);
        Assert.True(run.Status == 0, run.Error);
        return run;
    }

    public static double Number(this JsonNode row, string column) => (double)row[column]!;

    public static string[] Texts(this CommandRun run, string column) => [.. run.Rows.Select(row => $"{row[column]}")];

    /// <summary>Asserts that a column holds the expected figures, to ten decimal places.</summary>
    public static void AssertColumn(this CommandRun run, string column, params double[] expected) =>
        Assert.Equal(expected, run.Rows.Select(row => row.Number(column)), (left, right) =>
            Math.Abs(left - right) < 1e-10
        );
}
