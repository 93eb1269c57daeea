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
    private readonly ReadLimitTracker budget;
    private HtmlCell? wrapped;
    private bool holdsTable,
        atMarkedEdge;

    // The element whose content is being left out, and how many of that name are open.
    private string? skipped;
    private int skippedDepth;

    public HtmlCellBuilder(HtmlCell place, HtmlTagToken tag, ReadLimitTracker budget)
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
        this.budget = budget;
    }

    /// <summary>Adds text as a browser shows it, with each run of white space as one space.</summary>
    public void AddText(string run)
    {
        if (skipped is not null)
            return;

        foreach (var character in run)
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
        if (skipped is not null)
        {
            skippedDepth += tag.Name == skipped && hasContent ? 1 : 0;
            return;
        }

        // A field's value is not text of the page, and the cell must not pass for blank.
        if (tag.Name is "input" or "select" or "textarea" && tag.Find("type") != "hidden")
            AddText("(form field)");

        if (hasContent && (hidden || IsComment(tag) || tag.Name is "select" or "template" or "rt"))
            (skipped, skippedDepth) = (tag.Name, 1);
        else
            MarkEdge(tag.Name);
    }

    public void Close(string name)
    {
        if (skipped is null)
            MarkEdge(name);
        else if (name == skipped && --skippedDepth == 0)
            skipped = null;
    }

    /// <summary>
    /// Excel wraps a cell that lies under a picture or comment in a table, which stands for its one value.
    /// </summary>
    public void AddTable(HtmlTable table)
    {
        if (skipped is not null || table.Cells.Count == 0)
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

    /// <summary>LibreOffice writes a comment's text into the cell, and Excel a link to it such as [1].</summary>
    private static bool IsComment(HtmlTagToken tag) =>
        tag.Name == "comment" || tag.Find("class")?.StartsWith("msocom", StringComparison.OrdinalIgnoreCase) == true;

    private void MarkEdge(string element)
    {
        var breaksLine = element is "br" or "p" or "div" or "li" or "hr";
        atMarkedEdge |= breaksLine || element is "sup" or "sub" or "s" or "strike" or "del";
        if (breaksLine)
            AddText(" ");
    }

    private void Append(char character)
    {
        // A footnote mark, a struck-out figure or a second line must not become more digits of the number before it.
        if (atMarkedEdge && char.IsAsciiDigit(character) && EndsWithDigit())
            text.Append('|');

        atMarkedEdge = false;
        if (text.Append(character).Length > budget.Limits.MaxCellLength)
            throw budget.CellTooLong(cell.Line);
    }

    private bool EndsWithDigit()
    {
        var last = text.Length > 0 && text[^1] == ' ' ? text.Length - 2 : text.Length - 1;
        return last >= 0 && char.IsAsciiDigit(text[last]);
    }
}
