using System.Text;

namespace Mpi.FileReading;

/// <summary>Finds the parts of an OpenDocument spreadsheet in its ZIP (OpenDocument 1.3 part 2).</summary>
internal static class OdsPackage
{
    /// <summary>A template's media type starts with this too.</summary>
    public const string MediaType = "application/vnd.oasis.opendocument.spreadsheet";

    private const string Manifest = "META-INF/manifest.xml";
    private const int ManifestBytes = 1 << 20;

    public static bool IsSpreadsheet(OfficePackage package) =>
        package.Has("mimetype")
        && ReadText(package["mimetype"], FileSignature.Length).StartsWith(MediaType, StringComparison.Ordinal);

    public static OdsWorkbook Open(OfficePackage package, ReadLimitTracker limitTracker)
    {
        // The manifest is searched as text, because OpenOffice.org gave it a DOCTYPE, which XmlPart refuses.
        var manifest = package.Has(Manifest) ? ReadText(package[Manifest], ManifestBytes) : "";
        if (manifest.Contains(":encryption-data", StringComparison.Ordinal))
            throw WorkbookReader.HasPassword();

        // Styles say which numbers are percentages, so the file is damaged if the manifest lists them and they are
        // missing.
        var hasStyles = package.Has("styles.xml") || manifest.Contains("\"styles.xml\"", StringComparison.Ordinal);
        return new OdsWorkbook(package["content.xml"], hasStyles ? package["styles.xml"] : null, limitTracker);
    }

    /// <summary>
    /// Reads a part as text. It asks for one byte more than the part holds, so that the end is reached and the checksum
    /// is verified.
    /// </summary>
    private static string ReadText(SourceFile part, int maxBytes) =>
        Encoding.UTF8.GetString(part.ReadHead((int)Math.Min(part.Length + 1, maxBytes)));
}
