using System.CommandLine.Parsing;
using ClosedXML.Excel;

namespace Mpi.UnitTests;

/// <summary>The files and commands in the samples folder work as documented.</summary>
public sealed class ShippedSampleTests
{
    [Fact]
    public async Task The_submissions_give_all_nine_indices_with_no_refusal()
    {
        var run = await CommandRun.Mpi("calc", TemporaryFolder.Shipped("samples/submissions"), "--format", "json");

        Assert.Equal((0, 9), (run.Status, run.Rows.Count(row => $"{row["month"]}" == "2025-12-31")));
    }

    [Fact]
    public async Task The_refused_file_is_refused_for_its_currency()
    {
        var run = await CommandRun.Mpi("check", TemporaryFolder.Shipped("samples/refused.csv"));

        Assert.Equal(1, run.Status);
        Assert.Contains("CHF", run.Output);
    }

    [Fact]
    public async Task The_series_file_gives_every_statistic()
    {
        var run = await CommandRun.Mpi(
            "stats",
            TemporaryFolder.Shipped("samples/series.csv"),
            "--column",
            "Invented Fund",
            "--benchmark",
            "Invented Index",
            "--format",
            "json"
        );

        Assert.All(["annualised_return", "volatility", "information_ratio"], figure =>
            Assert.NotNull(run.Json[figure])
        );
    }

    [Fact]
    public async Task Every_command_in_the_samples_readme_succeeds()
    {
        var commands = File.ReadAllText(TemporaryFolder.Shipped("samples/README.md"))
            .Split('`')
            .Where(text => text.StartsWith("mpi ", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(commands);

        foreach (var command in commands)
        {
            var run = await CommandRun.Mpi([
                .. CommandLineParser
                    .SplitCommandLine(command)
                    .Skip(1)
                    .Select(word =>
                        Path.GetExtension(word) == ".csv" ? TemporaryFolder.Shipped($"samples/measuring/{word}") : word
                    ),
            ]);
            Assert.True(run is { Status: 0, Output: not "" }, $"{command}: {run.Error}");
        }
    }

    [Fact]
    public async Task The_sample_templates_match_the_output_of_the_template_command()
    {
        using var folder = new TemporaryFolder();
        await CommandRun.Mpi("template", folder.PathOf("t.csv"));
        await CommandRun.Mpi("template", folder.PathOf("t.xlsx"));

        Assert.Equal(
            File.ReadLines(folder.PathOf("t.csv")),
            File.ReadLines(TemporaryFolder.Shipped("samples/template.csv"))
        );
        Assert.Equal(Texts(folder.PathOf("t.xlsx")), Texts(TemporaryFolder.Shipped("samples/template.xlsx")));

        static List<string> Texts(string path)
        {
            using var workbook = new XLWorkbook(path);
            return [.. workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed()).Select(cell => cell.GetText())];
        }
    }
}
