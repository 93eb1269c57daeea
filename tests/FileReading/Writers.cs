using ClosedXML.Excel;
using ICSharpCode.SharpZipLib.Zip;

namespace Mpi.FileReading.Tests;

/// <summary>How a test ZIP is encrypted.</summary>
public enum Protection
{
    None,
    ZipCrypto,
    Aes128,
    Aes256,
}

/// <summary>
/// Writes ZIP and XLSX test files with SharpZipLib and ClosedXML. The files in Fixtures come from other programs.
/// </summary>
internal static class Writers
{
    public const string Password = "correct horse";

    private static readonly DateTime Written = new(2025, 4, 1);

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files) => Zip(Protection.None, files);

    public static byte[] Zip(Protection protection, params (string Name, byte[] Bytes)[] files) =>
        Zip(protection, CompressionMethod.Deflated, UseZip64.Off, files);

    public static byte[] Zip(
        Protection protection,
        CompressionMethod method,
        UseZip64 zip64,
        params (string Name, byte[] Bytes)[] files
    )
    {
        var output = new MemoryStream();
        using (
            var zip = new ZipOutputStream(output)
            {
                Password = protection == Protection.None ? null : Password,
                UseZip64 = zip64,
            }
        )
        {
            foreach (var (name, bytes) in files)
            {
                var keySize = protection switch
                {
                    Protection.Aes128 => 128,
                    Protection.Aes256 => 256,
                    _ => 0,
                };
                zip.PutNextEntry(
                    new ZipEntry(name)
                    {
                        AESKeySize = keySize,
                        CompressionMethod = method,
                        DateTime = Written,
                    }
                );
                zip.Write(bytes);
            }
        }

        return output.ToArray();
    }

    public static (string Name, byte[] Bytes)[] Unzip(byte[] bytes)
    {
        using var zip = new ZipFile(new MemoryStream(bytes));
        return
        [
            .. zip.Cast<ZipEntry>()
                .Select(entry => (entry.Name, new BinaryReader(zip.GetInputStream(entry)).ReadBytes((int)entry.Size))),
        ];
    }

    /// <summary>The sample as a sheet named Data, with real dates and percentage formats.</summary>
    public static byte[] Workbook(Action<IXLWorksheet>? change = null)
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet("Data");
        sheet
            .Cell("A1")
            .InsertData(
                new object[][]
                {
                    [.. Sample.HeaderRow.Split(',')],
                    ["Acme", "Modéré", new DateTime(2025, 1, 31), "GBP", 0.0123],
                    ["Acme", "Modéré", new DateTime(2025, 2, 28), "GBP", -0.0045],
                    ["Acme", "Modéré", new DateTime(2025, 3, 31), "GBP", 0.02],
                }
            );
        sheet.Range("E2:E4").Style.NumberFormat.Format = "0.00%";
        change?.Invoke(sheet);

        var output = new MemoryStream();
        workbook.SaveAs(output);
        return output.ToArray();
    }

    /// <summary>
    /// The smallest package that ECMA-376 allows, for markup that ClosedXML does not write. Style 1 is a date.
    /// </summary>
    public static (string Name, byte[] Bytes)[] Package(string rows, bool uses1904DateSystem = false)
    {
        const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var header = string.Concat(Sample.HeaderRow.Split(',').Select(Inline));
        return
        [
            (
                "_rels/.rels",
                Sample.Utf8($"<Relationships>{Link("officeDocument", "/xl/workbook.xml")}</Relationships>")
            ),
            (
                "xl/_rels/workbook.xml.rels",
                Sample.Utf8(
                    $"<Relationships>{Link("worksheet", "../xl/sheet.xml")}{Link("styles", "styles.xml")}</Relationships>"
                )
            ),
            (
                "xl/workbook.xml",
                Sample.Utf8(
                    $"<workbook xmlns:r='{Relationships}'><workbookPr date1904='{(uses1904DateSystem ? 1 : 0)}'/>"
                        + "<sheets><sheet name='Data' r:id='worksheet'/></sheets></workbook>"
                )
            ),
            (
                "xl/styles.xml",
                Sample.Utf8("<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>")
            ),
            ("xl/sheet.xml", Sample.Utf8($"<worksheet><sheetData><row>{header}</row>{rows}</sheetData></worksheet>")),
        ];

        static string Link(string kind, string target) =>
            $"<Relationship Id='{kind}' Type='{Relationships}/{kind}' Target='{target}'/>";
    }

    public static string Inline(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    public static string Row(string date = "<c s='1'><v>45688</v></c>", string rest = "<c><v>0.0123</v></c>") =>
        $"<row>{Inline("Acme")}{Inline("Modéré")}{date}{Inline("GBP")}{rest}</row>";
}
