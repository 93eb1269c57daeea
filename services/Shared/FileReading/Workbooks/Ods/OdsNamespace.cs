namespace Mpi.FileReading;

/// <summary>The XML namespaces of the attributes that are read (OpenDocument 1.3 part 3, 1.5).</summary>
internal static class OdsNamespace
{
    public const string Office = Prefix + "office:1.0";
    public const string Table = Prefix + "table:1.0";
    public const string Text = Prefix + "text:1.0";
    public const string Style = Prefix + "style:1.0";
    public const string Number = Prefix + "datastyle:1.0";

    /// <summary>LibreOffice's extension, which marks error cells.</summary>
    public const string Calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0";

    private const string Prefix = "urn:oasis:names:tc:opendocument:xmlns:";
}
