using System.Globalization;
using System.Text;

namespace Mpi.FileReading;

/// <summary>
/// Formats values for messages. Text that comes from a file is shortened and made safe to print, because messages are
/// shown in terminals, logs and emails.
/// </summary>
internal static class MessageText
{
    private const int MaxExcerptLength = 80;
    private const int MaxListedNames = 40;

    /// <summary>Shows each control or invisible character as an escape such as \u001B.</summary>
    public static string Printable(string text) =>
        ReplaceHidden(text, rune => rune.IsBmp ? $"\\u{rune.Value:X4}" : $"\\U{rune.Value:X8}");

    /// <summary>Replaces each control or invisible character with U+FFFD, for names that are stored as data.</summary>
    public static string Masked(string text) => ReplaceHidden(text, _ => "\uFFFD");

    /// <summary>
    /// Shortens a long text. It does not escape it: <see cref="ReadingLog"/> escapes or masks the whole message or name
    /// later.
    /// </summary>
    public static string Excerpt(ReadOnlySpan<char> text) =>
        text.Length <= MaxExcerptLength ? text.ToString() : $"{text[..MaxExcerptLength]}...";

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MaxListedNames).Select(name => $"'{Excerpt(name)}'"))
        + (names.Count > MaxListedNames ? $" and {names.Count - MaxListedNames:N0} more" : "");

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    public static string Size(long bytes) =>
        bytes switch
        {
            >= 1L << 30 => $"{bytes / (double)(1L << 30):0.#} GiB",
            >= 1L << 20 => $"{bytes / (double)(1L << 20):0.#} MiB",
            _ => Count(bytes, "byte"),
        };

    /// <summary>Converts a zero-based column position to spreadsheet letters: 0 is A and 26 is AA.</summary>
    public static string ColumnLetters(int position) =>
        (position < 26 ? "" : ColumnLetters((position / 26) - 1)) + (char)('A' + (position % 26));

    private static string ReplaceHidden(string text, Func<Rune, string> replacement)
    {
        var result = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            if (Rune.IsWhiteSpace(rune))
                result.Append(' ');
            else if (Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format)
                result.Append(replacement(rune));
            else
                result.Append(rune.ToString());
        }

        return result.ToString();
    }
}
