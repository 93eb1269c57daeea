namespace Mpi.Contracts;

/// <summary>Compares and validates the names of managers, mandates, portfolios and users.</summary>
internal static class Names
{
    public const int MaxLength = 200;

    public static StringComparer Comparer => StringComparer.OrdinalIgnoreCase;

    public static bool Match(string? left, string? right) => Comparer.Equals(left, right);

    public static bool IsValid(string? name) =>
        name is { Length: > 0 and <= MaxLength }
        && !char.IsWhiteSpace(name[0])
        && !char.IsWhiteSpace(name[^1])
        && !HasControl(name);

    /// <summary>
    /// Sanitises any text, not only a name. Control characters become U+FFFD, so that the text is safe in a terminal,
    /// in a log line and in PostgreSQL's JSON, which rejects NUL.
    /// </summary>
    public static string Printable(string text) =>
        HasControl(text)
            ? string.Concat(text.Select(character => char.IsControl(character) ? '\uFFFD' : character))
            : text;

    private static bool HasControl(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '~') && text.Any(char.IsControl);
}
