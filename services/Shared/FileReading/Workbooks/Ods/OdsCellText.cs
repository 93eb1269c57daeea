using System.Text;

namespace Mpi.FileReading;

/// <summary>Reads the text that an OpenDocument cell shows (OpenDocument 1.3 part 3, 6.1).</summary>
internal sealed class OdsCellText(XmlPart xml, ReadLimitTracker limitTracker)
{
    private readonly StringBuilder text = new();

    /// <summary>
    /// Reads to the end of the current cell. Null means that it has no paragraph, not even an empty one.
    /// </summary>
    public string? Read(int line)
    {
        text.Clear();
        var paragraphs = 0;
        for (var scope = xml.Scope; xml.NextWithin(scope); )
        {
            if (xml.Name is "p" or "h")
            {
                if (paragraphs++ > 0)
                    Append("\n", line);
                ReadParagraph(line);
            }
            else if (xml.Name is not ("list" or "list-item"))
            {
                // Comments and drawings have paragraphs of their own, which are not the cell's.
                xml.Skip();
            }
        }

        return paragraphs > 0 ? text.ToString() : null;
    }

    private void ReadParagraph(int line)
    {
        for (var scope = xml.Scope; xml.NextNodeWithin(scope); )
        {
            if (xml.Text is { } run)
                Append(run, line);
            else if (xml.Name == "s")
                AppendSpaces(XmlPart.ParseCount(xml["c", OdsNamespace.Text]) ?? 1, line);
            else if (xml.Name is "tab" or "line-break")
                Append(xml.Name == "tab" ? "\t" : "\n", line);
            else if (xml.Name is "annotation" or "note" or "ruby-text" or "frame")
                xml.Skip();
        }
    }

    private void AppendSpaces(int count, int line)
    {
        CheckRoom(count, line);
        limitTracker.CountExpandedBytes(count);
        text.Append(' ', count);
    }

    private void Append(string run, int line)
    {
        CheckRoom(run.Length, line);
        text.Append(run);
    }

    private void CheckRoom(int length, int line)
    {
        if (length > limitTracker.Limits.MaxCellLength - text.Length)
            throw limitTracker.CellTooLong(line);
    }
}
