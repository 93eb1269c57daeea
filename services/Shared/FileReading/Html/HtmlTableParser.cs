using System.Globalization;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;

namespace Mpi.FileReading;

/// <summary>Finds the tables in HTML. The end tags of rows and cells are optional; those of tables are not.</summary>
internal sealed class HtmlTableParser(HtmlStyles styles, ReadLimitTracker limitTracker)
{
    private const int MaxDepth = 100;

    // WHATWG HTML, 4.9.11.
    private const int MaxColumnSpan = 1_000,
        MaxRowSpan = 65_534;

    private readonly Stack<(HtmlTable Table, int Order)> open = [];
    private readonly SortedList<int, HtmlTable> finished = [];
    private int tablesBegun;
    private string? rawTextElement,
        unclosedPageElement;
    private bool isFromExcel;

    private HtmlTable? Current => open.Count > 0 ? open.Peek().Table : null;

    /// <returns>The tables that have a filled cell, in the order in which they start.</returns>
    public IList<HtmlTable> Parse(string text)
    {
        foreach (var token in HtmlTokens.Of(text))
        {
            if (token.Type == HtmlTokenType.StartTag)
                Open(token.AsTag());
            else if (token.Type == HtmlTokenType.EndTag)
                Close(token.Name);
            else if (token.Type == HtmlTokenType.Character && rawTextElement is null)
                Current?.OpenCell?.AddText(token.Data);
            else if (token.Type == HtmlTokenType.Character && rawTextElement == "style")
                styles.AddStyleSheet(token.Data);
        }

        // HTML has no checksum, so its end tags are the only proof that it is whole.
        var unclosed = open.Count > 0 ? "table" : rawTextElement ?? unclosedPageElement;
        if (tablesBegun > 0 && unclosed is not null)
            throw HtmlTokens.Truncated($"it has no closing </{unclosed}> tag");

        return finished.Values;
    }

    /// <summary>Reads the leading digits, as browsers do. Without any, a cell spans one row or column.</summary>
    private static int Span(HtmlTagToken tag, string attribute, int max)
    {
        var value = tag.Find(attribute).AsSpan().Trim().TrimStart('+');
        var end = value.IndexOfAnyExceptInRange('0', '9');
        var digits = end >= 0 ? value[..end] : value;
        if (digits.IsEmpty)
            return 1;

        return int.TryParse(digits, CultureInfo.InvariantCulture, out var span) ? Math.Min(span, max) : max;
    }

    private void Open(HtmlTagToken tag)
    {
        rawTextElement = HtmlTokens.HasRawText(tag.Name) && !tag.IsSelfClosing ? tag.Name : null;
        switch (tag.Name)
        {
            case "html" or "body":
                unclosedPageElement ??= tag.Name;
                break;
            case "meta":
                isFromExcel |= tag.Find("content") == "Excel.Sheet";
                break;
            case "table":
                BeginTable();
                break;
            case "thead" or "tbody" or "tfoot":
                Current?.EndRowGroup();
                break;
            case "tr":
                Current?.BeginRow();
                break;
            case "td" or "th":
                BeginCell(tag);
                break;
            default:
                Current?.OpenCell?.Open(tag, IsHidden(tag));
                break;
        }
    }

    private void Close(string name)
    {
        rawTextElement = null;
        switch (name)
        {
            case "html" or "body":
                unclosedPageElement = null;
                break;
            case "table" when open.Count > 0:
                EndTable();
                break;
            case "thead" or "tbody" or "tfoot":
                Current?.EndRowGroup();
                break;
            case "tr":
                Current?.EndRow();
                break;
            case "td" or "th":
                Current?.EndCell();
                break;
            default:
                Current?.OpenCell?.Close(name);
                break;
        }
    }

    /// <summary>
    /// Whether an element's content is left out. Web pages hide sort keys and tooltips, which are not data. Excel hides
    /// the end of a text that overflows its column, which is data, so nothing is left out of its pages.
    /// </summary>
    private bool IsHidden(HtmlTagToken tag) =>
        !isFromExcel
        && (
            tag.Attributes.Exists(attribute => attribute.Name == "hidden")
            || styles.Hides(tag.Find("style"), tag.Find("class"))
        );

    private void BeginTable()
    {
        // A nested table must start inside a cell. Otherwise the previous table has lost its end tag, and perhaps rows.
        if (Current is { OpenCell: null })
            throw HtmlTokens.Truncated("a table starts before the previous one has its closing </table> tag");
        if (open.Count == MaxDepth)
        {
            throw new RefusalException(
                "nested-too-deep",
                $"HTML tables are nested deeper than the limit of {MaxDepth}. Save the data as XLSX or CSV."
            );
        }

        open.Push((new HtmlTable(limitTracker), tablesBegun++));
    }

    private void EndTable()
    {
        var (table, order) = open.Pop();
        table.EndCell();
        Current?.OpenCell?.AddTable(table);

        var onlyWrapsValue = open.Count > 0 && table.Cells.Count == 1;
        if (table.Cells.Count == 0 || onlyWrapsValue)
            return;

        limitTracker.CountSheet();
        finished.Add(order, table);
    }

    private void BeginCell(HtmlTagToken tag)
    {
        // A browser would show such cells as loose text, and their rows would be lost.
        var table = Current
            ?? throw new RefusalException(
                "damaged-file",
                "The HTML file has cells outside any table. Export it again, or save it as XLSX or CSV."
            );
        var columns = Math.Max(1, Span(tag, "colspan", MaxColumnSpan));
        table.BeginCell(columns, Span(tag, "rowspan", MaxRowSpan), place => new HtmlCellBuilder(
            place,
            tag,
            limitTracker
        ));
    }
}
