using PdfSharp.Fonts;

namespace Mpi.Portal.Reports;

/// <summary>Open Sans, from this assembly, so that a report looks the same on a machine with no fonts.</summary>
internal sealed class ReportFonts : IFontResolver
{
    public const string Family = "Open Sans";

    // PDFsharp takes one resolver for the process, before its first font.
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
