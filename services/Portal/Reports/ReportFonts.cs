using PdfSharp.Fonts;

namespace Mpi.Portal.Reports;

/// <summary>Gives PDFsharp the embedded Open Sans font, so that reports need no font on the machine.</summary>
internal sealed class ReportFonts : IFontResolver
{
    public const string Family = "Open Sans";

    // PDFsharp accepts one font resolver per process, and it must be set before any font is used.
    private static readonly Lazy<IFontResolver> Installed = new(() =>
        GlobalFontSettings.FontResolver = new ReportFonts()
    );

    public static void Install() => _ = Installed.Value;

    public FontResolverInfo ResolveTypeface(string familyName, bool bold, bool italic) =>
        new(bold ? "bold.ttf" : "regular.ttf");

    public byte[] GetFont(string faceName)
    {
        using var resource = typeof(ReportFonts).Assembly.GetManifestResourceStream(faceName)!;
        var font = new byte[resource.Length];
        resource.ReadExactly(font);
        return font;
    }
}
