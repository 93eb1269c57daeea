using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Mpi.UnitTests;

/// <summary>
/// Small invented files with gaps, doubtful numbers and untidy ledgers. Each folder's expected.json has the answers.
/// </summary>
public sealed class ExampleTests
{
    private static readonly string Folder = TemporaryFolder.Shipped("UntidyInput/Examples");

    public static IEnumerable<TheoryDataRow<string, string>> Examples =>
        from kind in new[] { "gaps", "meanings", "ledgers" }
        from example in Load(kind)
        select new TheoryDataRow<string, string>(kind, example.Command);

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task The_figure_is_right_or_absent_with_its_cause(string kind, string command)
    {
        var example = Load(kind).Single(example => example.Command == command);
        var arguments = command
            .Split(' ')
            .Select(word => word.EndsWith(".csv", StringComparison.Ordinal) ? Path.Combine(Folder, kind, word) : word);

        var run = await CommandRun.Mpi([.. arguments, "--format", "json"]);

        Assert.True(run.Status == example.Exit, $"{example.Why}\n{run.Error}");
        if (example.Says is not null)
            Assert.Matches(
                new Regex(example.Says, RegexOptions.IgnoreCase | RegexOptions.Singleline),
                Regex.Replace(run.Error, @"\S+\.csv", "")
            );
        if (example.Fields is not null)
            Assert.True(Has(run.Json, example.Fields), $"{example.Why}\n{run.Output}");
        Assert.All(example.Rows ?? [], expected => Assert.Contains(run.Rows, row => Has(row, expected)));
        Assert.All(example.Absent ?? [], unwanted => Assert.DoesNotContain(run.Rows, row => Has(row, unwanted)));
    }

    private static Example[] Load(string kind) =>
        JsonSerializer.Deserialize<Example[]>(
            File.ReadAllText(Path.Combine(Folder, kind, "expected.json")),
            JsonSerializerOptions.Web
        )!;

    /// <summary>An expected value of "*" stands for any value.</summary>
    private static bool Has(JsonNode row, JsonObject expected) =>
        expected.All(field =>
            row[field.Key] is { } actual
            && (
                field.Value!.GetValueKind() == JsonValueKind.Number
                    ? Math.Abs((double)actual - (double)field.Value) < 1e-9
                    : $"{field.Value}" == "*" || $"{field.Value}" == $"{actual}"
            )
        );

    private sealed record Example(
        string Command,
        string Why,
        int Exit,
        string? Says,
        JsonObject? Fields,
        JsonObject[]? Rows,
        JsonObject[]? Absent
    );
}
