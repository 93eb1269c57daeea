using System.Text;
using static Mpi.FileReading.Tests.MarkupWriters;
using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class SpreadsheetMLTests
{
    private static readonly string Half = XmlCell("Number", "0.5");

    [Fact]
    public void Indexes_and_spans_place_rows_and_cells()
    {
        var skipping = $"<Row ss:Index='5'>{XmlStart}{XmlCell("Number", "3", "ss:Index='6'")}</Row>";
        var merged = XmlTexts("Acme,Core,31/01/2025") + XmlCell("String", "GBP", "ss:MergeAcross='1'") + Half;

        var table = Read(Xml($"{skipping}<Row ss:Span='2'/><Row>{merged}</Row>"));

        Assert.Equal(["", ""], Cells(table, Returns));
        Assert.Equal(["3", "0.5"], Cells(table, Cash));
        Assert.Equal((5, 9), (table.LineOf(0), table.LineOf(1)));
    }

    [Theory]
    [InlineData("ss:Index='2'")]
    [InlineData("ss:StyleID='unknown'")]
    public void A_cell_with_an_invalid_index_or_style_is_reported_as_damage(string attribute) =>
        AssertFault(Read(Xml($"<Row>{XmlStart}{XmlCell("Number", "3", attribute)}</Row>")), "damaged-file", 2);

    [Theory]
    [InlineData("<Column ss:Index='4' ss:Span='1' ss:StyleID='percent'/>", "", "", true)]
    [InlineData("<Column ss:Index='4' ss:StyleID='percent'/>", "", "", false)]
    [InlineData("", "ss:StyleID='percent'", "", true)]
    [InlineData("", "ss:StyleID='percent'", "ss:StyleID='fixed'", false)]
    public void A_style_comes_from_the_cell_row_or_column(string columns, string row, string cell, bool percent) =>
        AssertReturn(Read(Xml($"<Row {row}>{XmlStart}{XmlCell("Number", "0.5", cell)}</Row>", columns)), 0.5, percent);

    [Theory]
    [InlineData("DateTime", "2025-01-31T00:00:00.000")]
    [InlineData("Number", "44226")]
    public void The_1904_system_affects_only_serial_dates(string type, string value)
    {
        const string Settings =
            "<ExcelWorkbook xmlns='urn:schemas-microsoft-com:office:excel'><Date1904/></ExcelWorkbook>";
        var row = $"<Row>{XmlTexts("Acme,Core")}{XmlCell(type, value)}{XmlTexts("GBP")}{Half}</Row>";

        Assert.Equal(["2025-01-31"], Cells(Read(Xml(row, before: Settings)), Date));
    }

    [Theory]
    [InlineData("<Cell ss:Formula='=1'/>")]
    [InlineData("<Cell ss:Formula='=1'><Data ss:Type='Number'/></Cell>")]
    [InlineData("<Cell><Data ss:Type='Error'>#N/A</Data></Cell>")]
    [InlineData("<Cell><Data ss:Type='DateTime'>1899-12-31T12:00:00.000</Data></Cell>")]
    public void A_non_numeric_cell_in_a_number_column_is_refused(string cell) =>
        AssertFault(Read(Xml($"<Row>{XmlStart}{cell}</Row>")), "unreadable-number", 2);

    [Theory]
    [InlineData("windows-1252")]
    [InlineData("utf-16")]
    public void The_declared_encoding_is_used(string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var text = $"<?xml version='1.0' encoding='{name}'?>{Xml($"<Row>{XmlStart}{Half}</Row>")}";

        Assert.Equal(["Modéré"], Cells(Read([.. encoding.Preamble, .. encoding.GetBytes(text)]), Mandate));
    }

    [Fact]
    public void The_fault_for_invalid_xml_gives_its_line() =>
        Assert.Contains(
            "at line 8,",
            AssertFault(Read(Xml($"<Row>{XmlTexts("Smith & Co")}</Row>")), "damaged-file").Message
        );
}
