namespace Mpi.FileReading;

/// <summary>
/// Interns the distinct texts of a column and gives each an index, so that each is allocated and parsed only once.
/// </summary>
internal sealed class TextPool(ReadLimitTracker limitTracker)
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes = new Dictionary<string, int>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<string> texts = [];
    private int previous;

    public IReadOnlyList<string> Texts => texts;

    /// <summary>Returns the text's index in <see cref="Texts"/>, adding it if it is new.</summary>
    /// <param name="asString">The same text as a string, if the caller already has one. It saves an allocation.</param>
    public int CodeOf(ReadOnlySpan<char> text, string? asString = null)
    {
        // In a sorted file most cells equal the cell above, so try that before hashing.
        if (texts.Count > 0 && text.SequenceEqual(texts[previous]))
            return previous;
        if (codes.TryGetValue(text, out previous))
            return previous;

        limitTracker.CountText(text.Length);
        previous = texts.Count;
        texts.Add(asString ?? text.ToString());
        codes.Dictionary.Add(texts[previous], previous);
        return previous;
    }
}
