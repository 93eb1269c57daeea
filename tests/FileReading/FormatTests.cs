using System.Text;
using static Mpi.FileReading.Tests.MarkupWriters;
using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

/// <summary>Tests the behaviour that ODS, XLSB, SpreadsheetML and HTML have in common.</summary>
/// <remarks>
/// The fixtures are one workbook. SheetJS 0.18.5 wrote the XLSB and XML; LibreOffice 7.4 wrote the ODS, the HTML and
/// kinds.xls. The sheet Data has the sample under a merged title, with a comment, a formula shown as 1.2%, an
/// unformatted date, a quoted % sign and a month without its day. The hidden sheet Kinds has a cell of each other kind.
/// SheetJS cannot write the 1904 flag, so it was set afterwards in 1904.xlsb, and checked with LibreOffice.
/// </remarks>
public sealed class FormatTests
{
    public static readonly TheoryData<string> Files = ["1900.ods", "1900.xlsb", "1904.fods", "1900.xml", "1904.html"];

    [Theory]
    [InlineData("1900.ods", "ODS workbook in the 1900")]
    [InlineData("1904.ods", "ODS workbook in the 1904")]
    [InlineData("1904.fods", "ODS workbook in the 1904")]
    [InlineData("1900.xlsb", "XLSB workbook in the 1900")]
    [InlineData("1904.xlsb", "XLSB workbook in the 1904")]
    [InlineData("1900.xml", "XML workbook in the 1900")]
    public void Each_workbook_format_gives_the_sample_rows(string name, string described)
    {
        var table = Read(Fixture(name));

        AssertSampleRows(table);
        Assert.Equal(("Data", 3, 4), (table.Parts.Single(), table.HeaderLine, table.LineOf(0)));
        Assert.All(Enumerable.Range(0, 3), row => Assert.True(table.Numbers(Returns)!.IsPercent(row)));
        Assert.Contains($"Data: Read as a sheet of an {described} date system.", table.Conventions);
    }

    [Theory]
    [InlineData("1900.ods")]
    [InlineData("1900.xlsb")]
    [InlineData("1900.xml")]
    public void A_hidden_sheet_is_named_and_its_merges_and_errors_are_refused(string name)
    {
        Column[] columns = [new("Shown", ColumnKind.Number, Required: true), new("Note", ColumnKind.Text)];

        var table = TableReader.Read(new MemoryStream(Fixture(name)), new(columns));

        Assert.Contains(table.Conventions, note => note.Contains("Kinds: Read as a hidden sheet"));
        Assert.Contains(table.Faults, fault => fault is { Rule: "merged-cells", Line: 2, Column: "Note" });
        Assert.Contains(table.Faults, fault => fault is { Rule: "unreadable-number", Line: 8, Value: "#DIV/0!" });
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_is_read_inside_a_zip_whatever_its_name(string name)
    {
        var table = Read(Zip(("returns.csv", Fixture(name))));

        Assert.Equal((0, 3, "0.0123"), (table.Faults.Count, table.Rows, Cells(table, Returns)[0]));
    }

    [Theory]
    [InlineData("1900.ods", "an OpenDocument file")]
    [InlineData("password.ods", "an OpenDocument file")]
    [InlineData("1900.xlsb", "a binary workbook (XLSB)")]
    [InlineData("1904.fods", "an XML document")]
    [InlineData("1900.xml", "an XML document")]
    [InlineData("1904.html", "a web page")]
    public void Version_1_refuses_the_format_and_skips_it_in_a_zip(string name, string format)
    {
        var alone = ReadAsVersion1(Fixture(name));
        var zipped = ReadAsVersion1(Zip(("a.xls", Fixture(name)), ("b.csv", Utf8(Csv))));

        Assert.Equal(
            $"The file is {format}, which cannot be read. Send a CSV or XLSX file, alone or in a ZIP.",
            AssertFault(alone, "unsupported-format").Message
        );
        AssertSampleRows(zipped);
        Assert.Contains($"a.xls: Not read, because it is {format}.", zipped.Conventions);
    }

    [Fact]
    public void Version_1_reads_other_markup_as_text() =>
        Assert.All(ReadAsVersion1(Utf8($"<div>{Html(HtmlStart + "<td>1")}</div>")).Faults, fault =>
            Assert.Equal("missing-column", fault.Rule)
        );

    [Fact]
    public void Text_that_starts_with_an_angle_bracket_is_still_text() => AssertSampleRows(Read($"<Export>\n{Csv}"));

    [Theory]
    [InlineData("<?xml version='1.0'?><returns/>", "an XML document")]
    [InlineData("MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=a\r\n", "MHTML")]
    public void The_fault_names_unsupported_markup(string content, string name) =>
        Assert.Contains(name, AssertFault(Read(content), "unsupported-format").Message);

    [Theory]
    [InlineData("1904.fods", "<office:body>", "</office:document>")]
    [InlineData("1900.xml", "<Styles>", "</Workbook>")]
    [InlineData("1904.html", "<table ", "</body>")]
    public void A_file_truncated_at_any_point_is_reported_as_damaged(string name, string from, string to)
    {
        var file = Fixture(name);
        var text = Encoding.Latin1.GetString(file);
        var first = text.IndexOf(from, StringComparison.Ordinal) + from.Length;
        var end = text.IndexOf(to, StringComparison.Ordinal) + to.Length;
        var cuts = Enumerable.Range(first, end - first).Where(length => length % 17 == 0 || text[length - 1] == '>');

        Assert.All(cuts, length =>
        {
            var table = Read(file[..length]);

            Assert.False(table.HasRows);
            Assert.Contains(table.Faults, fault => fault.Rule == "damaged-file");
        });
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void The_read_limits_apply_to_each_format(string name)
    {
        var file = Fixture(name);
        var isZip = FileSignature.IsZip(file);
        (TableLimits Limits, string Rule)[] cases =
        [
            (new() { MaxRows = 4 }, "too-many-rows"),
            (new() { MaxCells = 17 }, "too-many-cells"),
            (new() { MaxColumns = 5 }, "too-many-columns"),
            (new() { MaxCellLength = 9 }, "cell-too-long"),
            (new() { MaxTextBytes = 200 }, "too-much-text"),
            (new() { MaxSheets = 1, MaxZipEntries = 1 }, isZip ? "too-many-entries" : "too-many-sheets"),
        ];

        Assert.All(cases, each => Assert.Equal(each.Rule, Assert.Single(Read(file, limits: each.Limits).Faults).Rule));
    }

    [Theory]
    [InlineData("<!DOCTYPE a [<!ENTITY a 'b'>]>", "unsupported-format")]
    [InlineData("<!DOCTYPE a SYSTEM 'absent.dtd'>", "damaged-file")]
    public void Xml_may_not_have_a_dtd(string doctype, string rule) =>
        Assert.All([Xml(""), Ods("")], xml => AssertFault(Read(doctype + xml), rule));

    [Fact]
    public void An_xlsb_sheet_without_its_end_record_is_reported_as_damaged()
    {
        // BrtEndSheet is type 130 with no fields, which takes three bytes.
        var parts = Unzip(Fixture("1900.xlsb"));
        var sheet = Array.FindIndex(parts, part => part.Name == "xl/worksheets/sheet1.bin");
        parts[sheet].Bytes = parts[sheet].Bytes[..^3];

        AssertFault(Read(Zip(parts)), "damaged-file");
    }

    private static Table ReadAsVersion1(byte[] file) =>
        TableReader.Read(new MemoryStream(file), Layout with { UsesVersion1Rules = true });
}
