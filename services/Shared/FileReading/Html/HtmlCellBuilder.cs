using System.Globalization;
using System.Text;
using AngleSharp.Html.Parser.Tokens;

namespace Mpi.FileReading;

/// <summary>Gathers the value of one HTML cell from its attributes and from the text and tags inside it.</summary>
internal sealed class HtmlCellBuilder
{
    private readonly StringBuilder text = new();
    private readonly HtmlCell cell;
    private readonly string? storedText;
    private readonly ReadLimitTracker limitTracker;
    private HtmlCell? wrapped;
    private bool holdsTable,
        isAtBoundary;

    // The element whose content is being left out, and how many of that name are open.
    private string? skippedElement;
    private int skippedDepth;

    public HtmlCellBuilder(HtmlCell place, HtmlTagToken tag, ReadLimitTracker limitTracker)
    {
        // Excel, LibreOffice and SheetJS each have their own attributes for the number and its format.
        var sheetJsNumber = tag.Find("data-t") == "n" ? tag.Find("data-v") : null;
        var stored = tag.Find("x:num") ?? tag.Find("sdval") ?? sheetJsNumber;
        var isNumber = double.TryParse(stored, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        var libreOfficeFormat = tag.Find("sdnum")?.Split(';', 3) is [_, _, var code] ? code : null;
        cell = place with
        {
            Number = isNumber ? number : null,
            Format = HtmlStyles.FormatIn(tag.Find("style")) ?? libreOfficeFormat ?? tag.Find("data-z"),
            Classes = tag.Find("class"),
        };
        storedText = tag.Find("x:err");
        this.limitTracker = limitTracker;
    }

    /// <summary>Adds text as a browser shows it, with each run of white space as one space.</summary>
    public void AddText(string fragment)
    {
        if (skippedElement is not null)
            return;

        foreach (var character in fragment)
        {
            if (character is not (' ' or '\t' or '\r' or '\n' or '\f'))
                Append(character);
            else if (text.Length > 0 && text[^1] != ' ')
                text.Append(' ');
        }
    }

    /// <param name="hidden">Whether a style keeps the element from being shown.</param>
    public void Open(HtmlTagToken tag, bool hidden)
    {
        var hasContent = !tag.IsSelfClosing && tag.Name is not ("br" or "hr" or "img" or "input" or "wbr" or "meta");
        if (skippedElement is not null)
        {
            skippedDepth += tag.Name == skippedElement && hasContent ? 1 : 0;
            return;
        }

        // A form field's value is not part of the page's text. Add a marker, so that the cell is not read as blank.
        if (tag.Name is "input" or "select" or "textarea" && tag.Find("type") != "hidden")
            AddText("(form field)");

        if (hasContent && (hidden || IsComment(tag) || tag.Name is "select" or "template" or "rt"))
            (skippedElement, skippedDepth) = (tag.Name, 1);
        else
            MarkBoundary(tag.Name);
    }

    public void Close(string name)
    {
        if (skippedElement is null)
            MarkBoundary(name);
        else if (name == skippedElement && --skippedDepth == 0)
            skippedElement = null;
    }

    /// <summary>
    /// Adds a table that is nested in this cell. Excel wraps a cell that lies under a picture or comment in a one-cell
    /// table, and then that inner cell supplies the value.
    /// </summary>
    public void AddTable(HtmlTable table)
    {
        if (skippedElement is not null || table.Cells.Count == 0)
            return;

        holdsTable |= wrapped is not null || table.Cells.Count > 1;
        wrapped = table.Cells[0];
    }

    public HtmlCell Build()
    {
        var shown = CellText.Trim(text.ToString()).ToString();
        if (wrapped is null)
            return storedText is null ? cell with { Text = shown } : cell with { Text = storedText, Number = null };
        if (holdsTable || shown.Length > 0)
            return cell with { Text = "(table)", Number = null, HoldsTable = true };

        return wrapped with
        {
            Line = cell.Line,
            Position = cell.Position,
            Number = wrapped.Number ?? cell.Number,
            Format = wrapped.Format ?? cell.Format,
            Classes = wrapped.Classes ?? cell.Classes,
        };
    }

    /// <summary>
    /// Whether the element belongs to a cell comment. LibreOffice writes the comment's text into the cell, and Excel
    /// writes a link to it such as [1].
    /// </summary>
    private static bool IsComment(HtmlTagToken tag) =>
        tag.Name == "comment" || tag.Find("class")?.StartsWith("msocom", StringComparison.OrdinalIgnoreCase) == true;

    private void MarkBoundary(string element)
    {
        var breaksLine = element is "br" or "p" or "div" or "li" or "hr";
        isAtBoundary |= breaksLine || element is "sup" or "sub" or "s" or "strike" or "del";
        if (breaksLine)
            AddText(" ");
    }

    private void Append(char character)
    {
        // Separate the digits, so that a footnote mark, a struck-out figure or a second line is not read as part of the
        // number before it.
        if (isAtBoundary && char.IsAsciiDigit(character) && EndsWithDigit())
            text.Append('|');

        isAtBoundary = false;
        if (text.Append(character).Length > limitTracker.Limits.MaxCellLength)
            throw limitTracker.CellTooLong(cell.Line);
    }

    private bool EndsWithDigit()
    {
        var last = text.Length > 0 && text[^1] == ' ' ? text.Length - 2 : text.Length - 1;
        return last >= 0 && char.IsAsciiDigit(text[last]);
    }
}
