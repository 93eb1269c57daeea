using System.Globalization;
using System.Text;
using System.Xml;

namespace Mpi.FileReading;

/// <summary>
/// Reads one XML part of a workbook in bounded memory. Elements are matched by local name, so Strict Open XML files,
/// which have other namespaces, are read too.
/// </summary>
internal sealed class XmlPart : IDisposable
{
    private const int MaxDepth = 100;

    private readonly NodeSizeLimiter input;
    private readonly XmlReader reader;
    private readonly ReadLimitTracker limitTracker;
    private readonly StringBuilder text = new();

    // XmlReader looks up a declared encoding such as windows-1252 in the process-wide registry.
    static XmlPart() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public XmlPart(SourceFile file, ReadLimitTracker limitTracker)
    {
        (input, this.limitTracker) = (new NodeSizeLimiter(file.Open(), limitTracker), limitTracker);
        reader = XmlReader.Create(
            input,
            new XmlReaderSettings
            {
                CloseInput = true,
                CheckCharacters = false,
                DtdProcessing = DtdProcessing.Prohibit,
                NameTable = new CountingNameTable(limitTracker),
            }
        );
    }

    public string Name => reader.LocalName;

    public string? this[string attribute] => reader.GetAttribute(attribute);

    /// <summary>The depth to pass to <see cref="NextWithin"/>, or null if the current element is empty.</summary>
    public int? Scope => reader.IsEmptyElement ? null : reader.Depth;

    /// <summary>The id of the relationship that the element refers to, under whichever prefix.</summary>
    public string? RelationshipId =>
        this["id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"]
        ?? this["id", "http://purl.oclc.org/ooxml/officeDocument/relationships"];

    public string? this[string attribute, string space] => reader.GetAttribute(attribute, space);

    /// <summary>The current node's text, or null if it is an element.</summary>
    public string? Text => reader.NodeType == XmlNodeType.Element ? null : reader.Value;

    /// <summary>Reads a count or an index, which must be digits alone.</summary>
    public static int? ParseCount(string? digits) =>
        digits is null ? null : int.Parse(digits.AsSpan().Trim(), NumberStyles.None, CultureInfo.InvariantCulture);

    /// <summary>
    /// Moves to the next element. Returns false only at the end of the part, after its checksum has been verified.
    /// </summary>
    public bool Next() => NextWithin(-1);

    /// <summary>Moves to the next element inside the one whose <see cref="Scope"/> is given.</summary>
    public bool NextWithin(int? scope)
    {
        while (scope is not null && Read() && reader.Depth > scope)
        {
            if (reader.NodeType == XmlNodeType.Element)
                return true;
        }

        return false;
    }

    /// <summary>Moves to the next element or text, for content that mixes the two.</summary>
    public bool NextNodeWithin(int? scope)
    {
        while (scope is not null && Read() && reader.Depth > scope)
        {
            var isIgnored = reader.NodeType is XmlNodeType.Comment or XmlNodeType.ProcessingInstruction;
            if (!isIgnored && reader.NodeType != XmlNodeType.EndElement)
                return true;
        }

        return false;
    }

    /// <summary>Moves past everything inside the current element.</summary>
    public void Skip() => SkipRest(Scope);

    public void SkipRest(int? scope)
    {
        while (NextWithin(scope)) { }
    }

    public string ReadValue()
    {
        var value = "";
        for (var scope = Scope; scope is not null && Read() && reader.Depth > scope; )
        {
            if (
                reader.NodeType
                is XmlNodeType.Text
                    or XmlNodeType.CDATA
                    or XmlNodeType.Whitespace
                    or XmlNodeType.SignificantWhitespace
            )
                value += reader.Value;
            if (value.Length > limitTracker.Limits.MaxCellLength)
                throw limitTracker.CellTooLong(line: null);
        }

        return value;
    }

    /// <summary>Joins the runs of a string, without its phonetic guide, and decodes escapes such as _x000D_.</summary>
    public string ReadRichText()
    {
        text.Clear();
        for (var scope = Scope; NextWithin(scope); )
        {
            if (Name == "rPh")
                ReadValue();
            else if (Name == "t" && text.Append(ReadValue()).Length > limitTracker.Limits.MaxCellLength)
                throw limitTracker.CellTooLong(line: null);
        }

        return XmlConvert.DecodeName(text.ToString());
    }

    public void Dispose()
    {
        reader.Dispose();
        input.Dispose();
    }

    private bool Read()
    {
        input.BeginNode();
        return reader.Depth < MaxDepth ? reader.Read() : throw RefusalException.Damaged("workbook");
    }

    /// <summary>XmlReader holds a whole node in memory, so the bytes that one node may take are capped.</summary>
    private sealed class NodeSizeLimiter(Stream part, ReadLimitTracker limitTracker) : ForwardStream(part)
    {
        // Room for the longest cell with every character escaped, and for the reader's look-ahead.
        private readonly long maxNodeBytes = (10L * limitTracker.Limits.MaxCellLength) + (1 << 20);
        private long bytesInNode;

        public void BeginNode() => bytesInNode = 0;

        public override int Read(Span<byte> buffer)
        {
            var count = Inner.Read(buffer);
            return (bytesInNode += count) <= maxNodeBytes ? count : throw limitTracker.CellTooLong(line: null);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                Inner.Dispose();
            base.Dispose(disposing);
        }
    }

    /// <summary>
    /// Counts element and attribute names against the text limit, since XmlReader keeps every distinct name.
    /// </summary>
    private sealed class CountingNameTable(ReadLimitTracker limitTracker) : NameTable
    {
        public override string Add(char[] key, int start, int len) =>
            Get(key, start, len) ?? Add(new string(key, start, len));

        public override string Add(string key)
        {
            if (Get(key) is null)
                limitTracker.CountText(key.Length);
            return base.Add(key);
        }
    }
}
