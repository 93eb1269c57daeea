using System.Globalization;
using System.Text;

namespace Mpi.FileReading;

/// <summary>Puts a file's own text into messages, which reach terminals, logs and emails.</summary>
internal static class MessageText
{
    private const int LongestValue = 80;
    private const int LongestList = 40;

    /// <summary>Shows each control or invisible character as an escape such as \u001B.</summary>
    public static string Printable(string text) =>
        ReplaceHidden(text, rune => rune.IsBmp ? $"\\u{rune.Value:X4}" : $"\\U{rune.Value:X8}");

    /// <summary>Replaces each control or invisible character with U+FFFD, for names that are stored as data.</summary>
    public static string Masked(string text) => ReplaceHidden(text, _ => "\uFFFD");

    /// <summary>Shortens a long text. The log escapes or masks it later, with the message or name it is in.</summary>
    public static string Excerpt(ReadOnlySpan<char> text) =>
        text.Length <= LongestValue ? text.ToString() : $"{text[..LongestValue]}...";

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(LongestList).Select(name => $"'{Excerpt(name)}'"))
        + (names.Count > LongestList ? $" and {names.Count - LongestList:N0} more" : "");

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    public static string Size(long bytes) =>
        bytes switch
        {
            >= 1L << 30 => $"{bytes / (double)(1L << 30):0.#} GiB",
            >= 1L << 20 => $"{bytes / (double)(1L << 20):0.#} MiB",
            _ => Count(bytes, "byte"),
        };

    /// <summary>A spreadsheet's letters for the column at a position counted from 0.</summary>
    public static string Letters(int position) =>
        (position < 26 ? "" : Letters((position / 26) - 1)) + (char)('A' + (position % 26));

    private static string ReplaceHidden(string text, Func<Rune, string> replacement)
    {
        var result = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            var hidden = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format;
            result.Append(
                Rune.IsWhiteSpace(rune) ? " "
                : hidden ? replacement(rune)
                : rune.ToString()
            );
        }

        return result.ToString();
    }
}
