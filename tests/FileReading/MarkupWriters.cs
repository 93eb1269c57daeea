using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

/// <summary>Writes the sample's header and then the given rows, for markup that the fixtures do not have.</summary>
/// <remarks>
/// HtmlStart, OdsStart and XmlStart hold a row's first four cells, so the next cell is under Returns.
/// </remarks>
internal static class MarkupWriters
{
    public const string HtmlStart = "<tr><td>Acme<td>Modéré<td>31/01/2025<td>GBP";

    public static readonly string OdsStart = OdsTexts("Acme,Modéré,31/01/2025,GBP");
    public static readonly string XmlStart = XmlTexts("Acme,Modéré,31/01/2025,GBP");

    public static string Html(string rows) =>
        $"<table><tr><th>{HeaderRow.Replace(",", "<th>", StringComparison.Ordinal)}{rows}</table>";

    public static string OdsTexts(string texts) =>
        string.Concat(
            texts.Split(',').Select(text => $"<t:table-cell o:value-type='string'><x:p>{text}</x:p></t:table-cell>")
        );

    public static string OdsRow(string cells, int repeats = 1) =>
        $"<t:table-row t:number-rows-repeated='{repeats}'>{cells}</t:table-row>";

    public static string OdsNumber(string value, string attributes = "") =>
        $"<t:table-cell o:value-type='float' o:value='{value}' {attributes}/>";

    /// <summary>A flat ODS. The style named sign shows 1.23 as 1.23%, and inherits that from its parent.</summary>
    public static string Ods(string rows, string columns = "", string before = "") =>
        $"""
            <o:document o:mimetype='application/vnd.oasis.opendocument.spreadsheet'
              xmlns:o='urn:oasis:names:tc:opendocument:xmlns:office:1.0'
              xmlns:t='urn:oasis:names:tc:opendocument:xmlns:table:1.0'
              xmlns:x='urn:oasis:names:tc:opendocument:xmlns:text:1.0'
              xmlns:s='urn:oasis:names:tc:opendocument:xmlns:style:1.0'
              xmlns:n='urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0'>
            <o:styles>
              <n:number-style s:name='N1'><n:number/><n:text>%</n:text></n:number-style>
              <s:style s:name='parent' s:family='table-cell' s:data-style-name='N1'/>
              <s:style s:name='sign' s:family='table-cell' s:parent-style-name='parent'/>
            </o:styles>
            <o:body><o:spreadsheet>{before}
              <t:table t:name='Data'>{columns}
                <t:table-header-rows>{OdsRow(OdsTexts(HeaderRow))}</t:table-header-rows>{rows}
              </t:table>
            </o:spreadsheet></o:body></o:document>
            """;

    public static string XmlCell(string type, string value, string attributes = "") =>
        $"<Cell {attributes}><Data ss:Type='{type}'>{value}</Data></Cell>";

    public static string XmlTexts(string texts) =>
        string.Concat(texts.Split(',').Select(text => XmlCell("String", text)));

    /// <summary>A SpreadsheetML workbook. The style named percent inherits its format from its parent.</summary>
    public static string Xml(string rows, string columns = "", string before = "") =>
        $"""
            <Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'
              xmlns:ss='urn:schemas-microsoft-com:office:spreadsheet'>{before}
            <Styles>
              <Style ss:ID='parent'><NumberFormat ss:Format='Percent'/></Style>
              <Style ss:ID='percent' ss:Parent='parent'/>
              <Style ss:ID='fixed'><NumberFormat ss:Format='Fixed'/></Style>
            </Styles>
            <Worksheet ss:Name='Data'><Table>{columns}<Row>{XmlTexts(HeaderRow)}</Row>{rows}</Table></Worksheet>
            </Workbook>
            """;

    /// <summary>Checks that the table has no faults, and that its one row has the given return.</summary>
    public static void AssertReturn(Table table, double expected, bool percent)
    {
        Assert.Empty(table.Faults);
        var returns = table.Numbers(Returns)!;
        Assert.Equal((1, expected, percent), (table.Rows, returns[0], returns.IsPercent(0)));
    }
}
