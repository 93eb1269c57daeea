using System.Text;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary><c>mpi check</c>, with and without earlier submissions.</summary>
public sealed class CheckTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_refused_file_exits_with_1_and_gives_the_line_and_column_of_each_finding()
    {
        var run = await Check(folder.Write("a.csv", TrackRecord().In("2020-03", row => row with { Currency = "CHF" })));

        var finding = Assert.Single(run.Json["findings"]!.AsArray(), finding =>
            (string?)finding!["severity"] != "note"
        )!;
        Assert.Equal((1, false), (run.Status, (bool)run.Json["accepted"]!));
        Assert.Equal(
            ["error", "unknown-currency", "4", "Currency", "CHF"],
            new[] { "severity", "rule", "line", "column", "value" }.Select(key => $"{finding[key]}")
        );
    }

    [Fact]
    public async Task The_track_record_rule_is_skipped_without_history_and_applied_with_initial()
    {
        var file = folder.Write("a.csv", QuarterOf("2025Q1"));

        Assert.Equal(["assumed-unit"], Rules(await Check(file)));
        Assert.Equal(["short-track-record", "assumed-unit"], Rules(await Check(file, "--initial")));
    }

    [Fact]
    public async Task A_file_inside_the_history_folder_is_validated_against_the_other_files()
    {
        folder.Write("2024Q4.csv", [.. TrackRecord(), .. TrackRecord("P2")]);

        var run = await Check(
            folder.Write("2025Q1.csv", [.. QuarterOf("2025Q1"), new Row("P1", M("2024-12"), 0.02)]),
            "--history",
            folder.Root
        );

        Assert.Equal(0, run.Status);
        Assert.Equal(["correction", "vanished-portfolio"], Rules(run));
    }

    [Fact]
    public async Task The_only_manager_in_the_history_is_taken_as_the_sender()
    {
        folder.Write("history/a.csv", TrackRecord());

        var run = await Check(
            folder.Write("b.csv", QuarterOf("2025Q1"), "Birch"),
            "--history",
            folder.PathOf("history")
        );

        Assert.Equal(["wrong-manager"], Rules(run).Distinct());
    }

    [Fact]
    public async Task A_matching_checksum_confirms_the_file_is_complete_and_a_wrong_one_refuses_it()
    {
        var text = Csv(TrackRecord().WithPercentSigns()).TrimEnd();
        var file = folder.Write("a.csv", text);
        Assert.Equal(["no-final-line-break"], Rules(await Check(file)));

        folder.Write("a.csv.sha256", BlobStore.HashOf(Encoding.UTF8.GetBytes(text)));
        Assert.Empty(Rules(await Check(file)));

        folder.Write("a.csv", text[..^10]);
        Assert.Equal(["checksum"], Rules(await Check(file)));
    }

    [Fact]
    public async Task The_table_output_says_how_the_file_was_read()
    {
        var run = await CommandRun.Mpi("check", folder.Write("a.csv", TrackRecord().AsBarePercentages()));

        Assert.Contains("accepted. Rows: 60, errors: 0", run.Output);
        Assert.Contains("read as percentages", run.Output);
    }

    private static Task<CommandRun> Check(params string[] arguments) =>
        CommandRun.Mpi(["check", .. arguments, "--format", "json"]);

    private static IEnumerable<string> Rules(CommandRun run) =>
        run.Json["findings"]!.AsArray().Select(finding => $"{finding!["rule"]}");
}
