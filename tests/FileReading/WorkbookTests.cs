using ClosedXML.Excel;
using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

/// <summary>
/// The XLS fixtures were written with NPOI. They hold the sample under a title, with the last date left unformatted.
/// </summary>
public sealed class WorkbookTests
{
    [Fact]
    public void Only_sheets_with_the_header_are_read()
    {
        var table = Read(
            Workbook(sheet =>
            {
                sheet.Row(1).InsertRowsAbove(2);
                sheet.Column(1).InsertColumnsBefore(1);
                sheet.Workbook.AddWorksheet("Notes", 1).Cell("A1").Value = "Returns";
                sheet.Workbook.AddWorksheet("Empty");
            })
        );

        AssertSampleRows(table);
        Assert.Equal(["Data"], table.Parts);
        Assert.Equal((3, 4, true), (table.HeaderLine, table.LineOf(0), table.Numbers(Returns)!.IsPercent(0)));
        Assert.Contains("Notes: Not read, because it does not have the header.", table.Conventions);
    }

    [Fact]
    public void Several_sheets_are_joined_and_a_hidden_one_is_named()
    {
        var table = Read(Workbook(sheet => sheet.CopyTo("Old").Hide()));

        Assert.Equal([.. Expected, .. Expected], Lines(table));
        Assert.Equal([0, 0, 0, 1, 1, 1], Enumerable.Range(0, 6).Select(table.PartOf));
        Assert.Contains(table.Conventions, sentence =>
            sentence.StartsWith("Old: Read as a hidden sheet", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_sheet_with_one_misspelt_heading_is_reported_instead_of_skipped() =>
        Assert.Equal(
            "USD",
            AssertFault(
                Read(Workbook(sheet => sheet.CopyTo("USD").Cell("E1").Value = "Retruns")),
                "missing-column",
                1
            ).Part
        );

    [Theory]
    [InlineData("0.00%;[Red]\\(0.00%\\)", 0.0123, 0.0123, true)]
    [InlineData("0.00\"%\"", 1.23, 0.0123, true)]
    [InlineData("0.00_%", 1.23, 1.23, false)]
    [InlineData("[Red]0.000 \"days\"", 1.234, 1.234, false)]
    public void The_format_says_whether_a_number_is_a_percentage(
        string format,
        double stored,
        double expected,
        bool percent
    )
    {
        var returns = Read(Workbook(sheet => sheet.Cell("E2").SetValue(stored).Style.NumberFormat.Format = format))
            .Numbers(Returns)!;

        Assert.Equal((expected, percent), (returns[0], returns.IsPercent(0)));
    }

    [Fact]
    public void A_percent_heading_does_not_divide_a_percentage_cell_by_100_again() =>
        AssertSampleRows(Read(Workbook(sheet => sheet.Cell("E1").Value = "Returns (%)")));

    [Fact]
    public void A_month_typed_without_its_day_is_the_month_end() =>
        AssertSampleRows(
            Read(
                Workbook(sheet =>
                    sheet.Cell("C4").SetValue(new DateTime(2025, 3, 1)).Style.NumberFormat.Format = "mmm-yy"
                )
            )
        );

    [Fact]
    public void A_number_used_as_a_name_keeps_the_zeros_that_it_shows() =>
        Assert.Equal(
            "00042",
            Cells(Read(Workbook(sheet => sheet.Cell("B2").SetValue(42).Style.NumberFormat.Format = "00000")), Mandate)[
                0
            ]
        );

    [Fact]
    public void Rich_text_is_joined() =>
        AssertSampleRows(
            Read(Workbook(sheet => sheet.Cell("B2").Clear().CreateRichText().AddText("Mod").SetBold().AddText("éré")))
        );

    [Theory]
    [InlineData(false, "<c s='1'><v>45688.5</v></c>")]
    [InlineData(false, "<c t='d'><v>2025-01-31T00:00:00</v></c>")]
    [InlineData(true, "<c s='1'><v>44226</v></c>")]
    [InlineData(true, "<c><v>44226</v></c>")]
    public void Both_date_systems_are_read(bool uses1904DateSystem, string cell) =>
        Assert.Equal([Expected[0]], Lines(Read(Zip(Package(Row(cell), uses1904DateSystem)))));

    [Fact]
    public void An_error_cell_is_not_a_blank() =>
        Assert.Equal(
            "#DIV/0!",
            AssertFault(
                Read(Workbook(sheet => sheet.Cell("F3").Value = XLError.DivisionByZero)),
                "unreadable-number",
                3
            ).Value
        );

    [Fact]
    public void A_formula_gives_its_saved_result_and_is_refused_without_one() =>
        AssertFault(
            Read(Zip(Package(Row(rest: "<c><f>1/2</f><v>0.5</v></c><c><f>1/4</f><v/></c>")))),
            "unreadable-number",
            2
        );

    [Fact]
    public void A_date_in_a_number_column_is_refused() =>
        AssertFault(Read(Zip(Package(Row(rest: "<c s='1'><v>45688</v></c>")))), "unreadable-number", 2);

    [Fact]
    public void Cells_merged_down_a_column_are_refused() =>
        AssertFault(Read(Workbook(sheet => sheet.Range("B2:B4").Merge())), "merged-cells", 2);

    [Fact]
    public void An_xls_gives_the_sample_rows()
    {
        var table = Read(Fixture("1900.xls"));

        AssertSampleRows(table);
        Assert.Equal(("Data", 4, true), (table.Parts.Single(), table.LineOf(0), table.Numbers(Returns)!.IsPercent(0)));
    }

    [Fact]
    public void An_xls_keeps_its_1904_dates_and_its_error_cells()
    {
        var table = Read(Fixture("1904-with-error.xls"));

        Assert.Equal(["2025-01-31", "2025-02-28", "2025-03-31"], Cells(table, Date));
        Assert.Equal("#REF!", AssertFault(table, "unreadable-number", 5).Value);
    }

    [Fact]
    public void An_xls_that_declares_more_rows_than_the_format_has_is_damaged()
    {
        // The Dimensions record: type 0x0200, 14 bytes, the first row and then the row after the last.
        var bytes = Fixture("1900.xls");
        bytes[bytes.AsSpan().LastIndexOf<byte>([0, 2, 14, 0]) + 11] = 0x7F;

        AssertFault(Read(bytes), "damaged-file");
    }
}
