using System.Globalization;
using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>The two CSS properties that bear on a value: Excel's mso-number-format, and display: none.</summary>
/// <remarks>
/// Only inline styles and the page's own rules for a class are read. Linked sheets are never fetched.
/// </remarks>
internal sealed partial class HtmlStyles(ReadLimitTracker limitTracker)
{
    private const RegexOptions Linear = RegexOptions.IgnoreCase | RegexOptions.NonBacktracking;

    private readonly Dictionary<string, string> formatsByClass = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> hiddenClasses = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, CellFormat> parsed = [];

    /// <summary>The number format that CSS declarations give, if any.</summary>
    public static string? FormatIn(string? declarations)
    {
        if (declarations?.Contains("mso-number-format", StringComparison.OrdinalIgnoreCase) != true)
            return null;

        var match = NumberFormat().Match(declarations);
        return match.Success ? Escape().Replace(match.Groups["value"].Value.Trim(), Unescape) : null;
    }

    public void AddStyleSheet(string css)
    {
        // Rules inside a block such as @media print are conditional, so the whole block is ignored.
        var (depth, selectorStart, bodyStart) = (0, 0, 0);
        for (var at = 0; at < css.Length; at++)
        {
            if (css[at] == '{' && depth++ == 0)
            {
                bodyStart = at + 1;
            }
            else if (css[at] == '}' && depth > 0 && --depth == 0)
            {
                AddRule(css[selectorStart..(bodyStart - 1)], css[bodyStart..at]);
                selectorStart = at + 1;
            }
        }
    }

    public bool Hides(string? style, string? classes) =>
        (style is not null && DisplayNone().IsMatch(style)) || Split(classes).Any(hiddenClasses.Contains);

    /// <summary>Null when the page gives the cell no format.</summary>
    public CellFormat? FormatOf(HtmlCell cell)
    {
        var classFormats = Split(cell.Classes).Select(formatsByClass.GetValueOrDefault).OfType<string>();
        var code = cell.Format ?? classFormats.LastOrDefault();
        if (code is null)
            return null;

        if (!parsed.TryGetValue(code, out var format))
        {
            limitTracker.CountText(0);
            parsed[code] = format = CellFormat.ParseNameOrCode(code);
        }

        return format;
    }

    private static string[] Split(string? classes) =>
        classes?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static string Unescape(Match escape) =>
        escape.Groups["hex"] is { Success: true } hex
            ? ((char)int.Parse(hex.ValueSpan, NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString()
            : escape.Value[1..];

    private void AddRule(string selectors, string declarations)
    {
        var (format, hides) = (FormatIn(declarations), DisplayNone().IsMatch(declarations));
        if (declarations.Contains('{') || (format is null && !hides))
            return;

        // Only the start of a format is kept, since a longer one than Excel allows is not parsed.
        format = format?[..Math.Min(format.Length, CellFormat.MaxLength + 1)];
        foreach (Match selector in ClassSelector().Matches(selectors))
        {
            var name = selector.Groups["name"].Value;
            limitTracker.CountText(name.Length);
            if (format is not null)
                formatsByClass[name] = format;
            if (hides)
                hiddenClasses.Add(name);
        }
    }

    [GeneratedRegex(
        """
            mso-number-format\s*:\s*(?:"(?<value>(?:\\.|[^"\\])*)"|'(?<value>(?:\\.|[^'\\])*)'|(?<value>(?:\\.|[^;\\])*))
            """,
        Linear
    )]
    private static partial Regex NumberFormat();

    // Excel writes exactly four digits and no space after them, where CSS would take up to six.
    [GeneratedRegex(@"\\(?:(?<hex>[0-9A-Fa-f]{4})|.)")]
    private static partial Regex Escape();

    [GeneratedRegex(@"(?:^|[;\s])display\s*:\s*none", Linear)]
    private static partial Regex DisplayNone();

    [GeneratedRegex(@"\.(?<name>[\w-]+)\s*(?:,|$)", Linear)]
    private static partial Regex ClassSelector();
}
