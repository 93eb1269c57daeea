namespace Mpi.FileReading;

/// <summary>Numbers the distinct spellings in a column, so that each is allocated and interpreted once.</summary>
internal sealed class TextPool(ReadLimitTracker budget)
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes = new Dictionary<string, int>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<string> texts = [];
    private int previous;

    public IReadOnlyList<string> Texts => texts;

    /// <param name="whole">The same text as a string, if the caller has one to spare.</param>
    public int CodeOf(ReadOnlySpan<char> text, string? whole = null)
    {
        // Sorted files repeat the cell above far more often than not.
        if (texts.Count > 0 && text.SequenceEqual(texts[previous]))
            return previous;
        if (codes.TryGetValue(text, out previous))
            return previous;

        budget.SpendText(text.Length);
        previous = texts.Count;
        texts.Add(whole ?? text.ToString());
        codes.Dictionary.Add(texts[previous], previous);
        return previous;
    }
}
