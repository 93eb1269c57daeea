using System.Runtime.CompilerServices;
using System.Text;

namespace Mpi.FileReading;

/// <summary>Normalises cell text, so that values which look the same to a reader also compare equal.</summary>
internal static class CellText
{
    /// <summary>The placeholder text for a formula that was saved without its result.</summary>
    public const string Uncalculated = "#FORMULA";

    public const string SpreadsheetErrorProblem =
        "is a spreadsheet error, or a formula saved without its result. Correct the formula or widen the column, and save the file again.";

    /// <summary>
    /// Removes white space and invisible characters from both ends. Most cells start and end with visible ASCII, and
    /// are returned at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text.IsEmpty || (text[0] is > ' ' and <= '~' && text[^1] is > ' ' and <= '~') ? text : TrimEnds(text);

    /// <summary>
    /// Collapses white space to single spaces, drops invisible characters, converts full-width characters to ASCII and
    /// composes accents.
    /// </summary>
    public static string Clean(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~') && !text.Contains("  ", StringComparison.Ordinal))
            return text.Trim();

        var clean = new StringBuilder(text.Length);
        foreach (var character in Trim(text))
        {
            if (char.IsWhiteSpace(character))
                clean.Append(clean.Length > 0 && clean[^1] == ' ' ? "" : " ");
            else if (!IsInvisible(character))
                clean.Append(Narrow(character));
        }

        return UnicodeNormalizer.Compose(clean.ToString().Trim());
    }

    /// <summary>Converts a full-width character, as typed on East Asian keyboards, to its ASCII form.</summary>
    public static char Narrow(char character) =>
        character is >= '\uFF01' and <= '\uFF5E' ? (char)(character - 0xFEE0) : character;

    /// <summary>
    /// Whether the text is an error value, or the #### that Excel shows in a column that is too narrow.
    /// </summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> text) =>
        text
            is "#N/A"
                or "#REF!"
                or "#VALUE!"
                or "#DIV/0!"
                or "#NAME?"
                or "#NUM!"
                or "#NULL!"
                or "#SPILL!"
                or "#CALC!"
                or Uncalculated
        || (text.Length > 3 && !text.ContainsAnyExcept('#'));

    private static ReadOnlySpan<char> TrimEnds(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsPadding(text[0]))
            text = text[1..];

        // Fixed-width exports pad a value with NULs. NULs alone are kept, since they are a sign of damage.
        while (!text.IsEmpty && (IsPadding(text[^1]) || (text[^1] == '\0' && text[0] != '\0')))
            text = text[..^1];
        return text;
    }

    // U+001A is the end-of-file marker that old DOS programs write.
    private static bool IsPadding(char character) =>
        char.IsWhiteSpace(character) || IsInvisible(character) || character == '\u001A';

    private static bool IsInvisible(char character) =>
        character
            is '\uFEFF'
                or '\u200B'
                or '\u200E'
                or '\u200F'
                or '\u2060'
                or '\u00AD'
                or (>= '\u202A' and <= '\u202E');
}
