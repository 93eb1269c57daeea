using System.Globalization;
using System.Text;

namespace Mpi.Tables;

/// <summary>Puts a file's own text into messages, which reach terminals, logs and emails.</summary>
internal static class Wording
{
    private const int LongestValue = 80;
    private const int LongestList = 40;

    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            var hidden = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            printable.Append(Rune.IsWhiteSpace(rune) ? " " : hidden ? "\uFFFD" : rune.ToString());
        }

        return printable.ToString();
    }

    public static string Excerpt(ReadOnlySpan<char> text) =>
        Printable(text.Length <= LongestValue ? text.ToString() : $"{text[..LongestValue]}...");

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(LongestList).Select(name => $"'{Excerpt(name)}'"))
        + (names.Count > LongestList ? $" and {names.Count - LongestList:N0} more" : "");

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    public static string Size(long bytes) => bytes switch
    {
        >= 1L << 30 => $"{bytes / (double)(1L << 30):0.#} GiB",
        >= 1L << 20 => $"{bytes / (double)(1L << 20):0.#} MiB",
        _ => Count(bytes, "byte"),
    };

    /// <summary>A spreadsheet's letters for the column at a position counted from 0.</summary>
    public static string Letters(int position) => (position < 26 ? "" : Letters((position / 26) - 1)) + (char)('A' + (position % 26));
}
