namespace Mpi.Contracts;

/// <summary>How the names of managers, mandates, portfolios and people are matched and what they may hold.</summary>
internal static class Names
{
    public const int LongestName = 200;

    public static StringComparer Comparer => StringComparer.OrdinalIgnoreCase;

    public static bool Match(string? left, string? right) => Comparer.Equals(left, right);

    public static bool IsSound(string? name) =>
        name is { Length: > 0 and <= LongestName }
        && !char.IsWhiteSpace(name[0])
        && !char.IsWhiteSpace(name[^1])
        && !HasControl(name);

    /// <summary>Text that is safe on a terminal, in a log line and in PostgreSQL's JSON, which refuses NUL.</summary>
    public static string Printable(string text) =>
        HasControl(text)
            ? string.Concat(text.Select(character => char.IsControl(character) ? '\uFFFD' : character))
            : text;

    private static bool HasControl(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '~') && text.Any(char.IsControl);
}
