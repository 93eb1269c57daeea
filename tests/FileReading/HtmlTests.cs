using System.Text;
using static Mpi.FileReading.Tests.MarkupWriters;
using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class HtmlTests
{
    private const string OneRow = HtmlStart + "<td>1";

    [Fact]
    public void LibreOffice_gives_unrounded_numbers_and_dates_without_its_comments()
    {
        var table = Read(Fixture("1904.html"));

        // The second date is an unformatted day count, and the page does not name its date system.
        Assert.Empty(table.Faults);
        Assert.Equal((Expected[0], Expected[2]), (Lines(table)[0], Lines(table)[2]));
        Assert.Equal(("-0.0045", "Table 1", 4), (Cells(table, Returns)[1], table.Parts.Single(), table.LineOf(0)));
    }

    [Fact]
    public void Excels_markup_is_read() =>
        AssertSampleRows(
            Read(
                $$"""
        <html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta name=ProgId content=Excel.Sheet>
        <style><!--table {mso-displayed-decimal-separator:"\.";}
        .xl24 {mso-style-parent:style0; mso-number-format:Percent;}
        .xl25 {mso-number-format:"0\.0\0022%\0022\;\\-0\.0\0022%\0022";}
        .xl26 {mso-number-format:"Short Date";} --></style>
        <!--[if gte mso 9]><xml><x:ExcelWorkbook><x:Date1904/></x:ExcelWorkbook></xml><![endif]-->
        </head><body>{{Html("""
            <tr><td>Acme<td>Mod<span style='display:none'>&eacute;r&#233;</span>
              <td class=xl26 x:num="44226">1/31/2025<td>GBP<td class=xl24 x:num="1.23E-2">1%<td>&nbsp;
            <tr><td>Acme<![if !supportAnnotations]><a class=msocomanch href="#_msocom_1">[1]</a><![endif]>
              <td>Modéré<td x:num>44254<td>GBP<td class=xl25 x:num="-0.45">-0.5%
            <tr><td>Acme<td>Modéré<td x:num="44285">Mar-25<td>GBP
              <td><span><table><tr><td class=xl24 x:num="0.02">####</td></tr></table></span>
            """)}}</body></html>
        """
            )
        );

    [Theory]
    [InlineData("<td>1,5", 1.5, false)]
    [InlineData("<td>1&nbsp;234,5", 1234.5, false)]
    [InlineData("<td>&minus;1,23 %", -0.0123, true)]
    [InlineData("<td x:num='3.6'>3,600", 3.6, false)]
    [InlineData("<td x:num='0.01234'>1.2%", 0.01234, true)]
    [InlineData("<td x:num='1.234'>1,2%", 0.01234, true)]
    [InlineData("<td x:num='0'>-", 0, false)]
    [InlineData("<td data-t='n' data-v='0.123'>0.1", 0.123, false)]
    [InlineData("<td style='mso-number-format:Percent'>0.0123", 0.0123, true)]
    [InlineData("<td style='mso-number-format:\"0\\.00%\"'>1.23%", 0.0123, true)]
    [InlineData("<td><span style='display: none'><span>9</span>9</span><b>1</b>.5<!-- 7 -->", 1.5, false)]
    [InlineData("<td>2<script>document.write('<td>3')</script>", 2, false)]
    public void Numbers_are_read(string cell, double expected, bool percent) =>
        AssertReturn(Read(Html(HtmlStart + cell)), expected, percent);

    [Theory]
    [InlineData("<td>1,234", "ambiguous-number")]
    [InlineData("<td>1.2<sup>1</sup>", "unreadable-number")]
    [InlineData("<td>12<br>345", "unreadable-number")]
    [InlineData("<td><input value='5'>", "unreadable-number")]
    [InlineData("<td x:err='#DIV/0!'>", "unreadable-number")]
    [InlineData("<td x:num='0'>#N/A", "unreadable-number")]
    [InlineData("<td x:num='45688'>31-Jan", "unreadable-number")]
    [InlineData("<td style='mso-number-format:Percent'>1,234", "unreadable-number")]
    [InlineData("<td rowspan=2>1" + HtmlStart, "merged-cells")]
    public void Ambiguous_or_unreadable_numbers_are_refused(string cell, string rule) =>
        AssertFault(Read(Html(HtmlStart + cell)), rule, 2);

    [Fact]
    public void Spans_keep_later_cells_in_their_columns()
    {
        var table = Read(
            """
            <table><tr><td rowspan=3 colspan=2>Group<td>Manager<td>Mandate<td>Value Date<td>Currency<td>Returns<td>Cash
            <tr><td>Acme<td>Core<td>31/01/2025<td>GBP<td>1<td>2
            <tr><td>Acme<td>Core<td>28/02/2025<td colspan=2>GBP<td>3
            <tr><td><td><td>Acme<td>Core<td>31/03/2025<td>GBP<td>4</table>
            """
        );

        Assert.Equal(["1", "", "4"], Cells(table, Returns));
        Assert.Equal(["2", "3", ""], Cells(table, Cash));
    }

    [Fact]
    public void A_table_inside_a_layout_table_is_read_once()
    {
        var table = Read($"<div><TABLE><TR><TD>Menu<TD>{Html(OneRow)}</TABLE>{Html(OneRow)}</div>");

        Assert.Equal((0, 2), (table.Faults.Count, table.Rows));
        Assert.Equal(["Table 2", "Table 3"], table.Parts);
    }

    [Fact]
    public void A_table_inside_a_data_cell_is_refused() =>
        AssertFault(
            Read(Html("<tr><td><table><tr><td>A<td>B</table><td>Core<td>31/01/2025<td>GBP<td>1")),
            "nested-table",
            2
        );

    [Theory]
    [InlineData("<table><tr><td>1")]
    [InlineData("<tab")]
    [InlineData("<!-- page 2")]
    [InlineData("<tr><td>Acme")]
    public void A_truncated_html_fragment_is_reported_as_damaged(string end) =>
        AssertFault(Read(Html(OneRow) + end), "damaged-file");

    [Theory]
    [InlineData("windows-1250", "<meta http-equiv=Content-Type content='text/html; charset=windows-1250'>", "Łódź")]
    [InlineData("windows-1252", "<meta charset='iso-8859-1'>", "Œuvre")]
    [InlineData("windows-1252", "", "Modéré")]
    [InlineData("utf-8", "<meta charset='windows-1252'>", "Modéré")]
    [InlineData("utf-16", "<meta charset='unicode'>", "Łódź")]
    public void The_encoding_is_found(string name, string meta, string mandate)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var page = meta + Html($"<tr><td>Acme<td>{mandate}<td>31/01/2025<td>GBP<td>1");

        Assert.Equal([mandate], Cells(Read([.. encoding.Preamble, .. encoding.GetBytes(page)]), Mandate));
    }

    [Fact]
    public void An_unknown_encoding_is_refused() =>
        AssertFault(Read(Encoding.Latin1.GetBytes("<meta charset=other>" + Html(OneRow))), "unknown-encoding");

    [Fact]
    public void Size_and_depth_have_limits()
    {
        AssertFault(Read(Html(OneRow), new TableLimits { MaxHtmlBytes = 100 }), "file-too-large");
        AssertFault(Read(string.Concat(Enumerable.Repeat("<table><tr><td>", 101))), "nested-too-deep");
    }

    [Fact]
    public void A_tag_with_very_many_attributes_is_read()
    {
        var attributes = string.Concat(Enumerable.Range(0, 300_000).Select(number => $" a{number}=1 class=a"));

        AssertReturn(Read(Html($"{HtmlStart}<td{attributes}>1")), 1, percent: false);
    }
}
