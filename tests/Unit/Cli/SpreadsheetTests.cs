using ClosedXML.Excel;

namespace Mpi.UnitTests;

/// <summary>The submission template, and protection against formula injection in CSV and workbook output.</summary>
public sealed class SpreadsheetTests : IDisposable
{
    private const string AppendixA =
        "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Returns,"
        + "Cash,Equities,Fixed Income,Alternative,Other Asset,GBP,USD,EUR,JPY,HKD,CHF,SGD,ZAR,CAD,AUD,NZD,SEK,Other Currency";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_template_has_the_Appendix_A_columns_each_with_validation_and_an_input_message()
    {
        using var workbook = await TemplateAsync();
        var sheet = workbook.Worksheet("Returns");

        Assert.Equal(AppendixA.Split(','), sheet.Row(1).CellsUsed().Select(cell => cell.GetText()));
        Assert.All(Enumerable.Range(1, 24), column =>
            Assert.NotEmpty(sheet.Cell(1000, column).GetDataValidation().InputMessage)
        );
        Assert.Equal("\"GBP,USD,EUR\"", sheet.Cell("E2").GetDataValidation().Value);
        Assert.Contains("36 unbroken months", workbook.Worksheet("Notes").Cell("A2").GetText());
    }

    [Fact]
    public async Task A_filled_in_template_is_accepted_with_no_finding()
    {
        using var workbook = await TemplateAsync();
        workbook
            .Worksheet("Returns")
            .Cell("A2")
            .InsertData(
                TrackRecord()
                    .Select(row =>
                        new object[]
                        {
                            "Acme",
                            "Growth",
                            "007",
                            row.Month.LastDay.ToDateTime(default),
                            "GBP",
                            row.Return,
                            0.4,
                            0.6,
                        }
                    )
            );
        workbook.Save();

        var run = await CommandRun.Mpi(
            "calc",
            folder.PathOf("template.xlsx"),
            "--table",
            "returns",
            "--format",
            "json"
        );

        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.Equal(TrackRecord().Select(row => row.Return), run.Rows.Select(row => (double)row["return"]!));
    }

    [Fact]
    public async Task A_CSV_template_holds_only_the_header_and_is_never_overwritten()
    {
        var path = folder.PathOf("template.csv");

        Assert.Equal(0, (await CommandRun.Mpi("template", path)).Status);
        Assert.Equal(1, (await CommandRun.Mpi("template", path)).Status);
        Assert.Equal([AppendixA], await File.ReadAllLinesAsync(path));
    }

    [Theory]
    [InlineData("=1+1")]
    [InlineData("+1+1")]
    [InlineData("-1+1")]
    [InlineData("@SUM(A1)")]
    public async Task A_managers_text_never_becomes_a_formula(string name)
    {
        var (file, output) = (folder.Write("a.csv", TrackRecord(mandate: name)), folder.PathOf("out.xlsx"));

        var run = await CommandRun.Mpi("calc", file, "--table", "returns", "--format", "csv", "--xlsx", output);

        Assert.Contains($"Acme,'{name},GBP,2020-01-31,-0.008,1", run.Output);
        using var workbook = new XLWorkbook(output);
        var (text, number) = (workbook.Worksheet(1).Cell("B2"), workbook.Worksheet(1).Cell("E2"));
        Assert.Equal((false, name, -0.008), (text.HasFormula, text.GetText(), number.GetDouble()));
    }

    [Fact]
    public async Task An_invalid_value_in_exported_findings_is_written_as_text_and_not_as_a_formula()
    {
        var file = folder.Write("a.csv", TrackRecord().In("2020-03", row => row with { Currency = "=A1" }));
        var output = folder.PathOf("out.xlsx");

        var run = await CommandRun.Mpi("check", file, "--format", "csv", "--xlsx", output);

        Assert.Contains(",4,Currency,'=A1,", run.Output);
        using var workbook = new XLWorkbook(output);
        Assert.Equal("=A1", workbook.Worksheet(1).Cell("F2").GetText());
        Assert.DoesNotContain(workbook.Worksheet(1).CellsUsed(), cell => cell.HasFormula);
    }

    private async Task<XLWorkbook> TemplateAsync()
    {
        Assert.Equal(0, (await CommandRun.Mpi("template", folder.PathOf("template.xlsx"))).Status);
        return new XLWorkbook(folder.PathOf("template.xlsx"));
    }
}
