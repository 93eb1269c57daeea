namespace Mpi.History;

/// <summary>Searches a list of names that is sorted by <see cref="Names.Comparer"/>.</summary>
internal static class SortedNames
{
    /// <summary>
    /// Finds a name. Callers usually search in sorted order, so the previous match and the name after it are tried
    /// before a binary search.
    /// </summary>
    /// <param name="hint">On entry, the position of the previous match. On success, the position of the name.</param>
    public static bool Find(ReadOnlySpan<string> names, string name, ref int hint)
    {
        if (hint + 1 < names.Length && names[hint + 1] == name)
            hint++;
        if (hint < names.Length && names[hint] == name)
            return true;

        var found = names.BinarySearch(name, Names.Comparer);
        hint = found < 0 ? hint : found;
        return found >= 0;
    }
}
