namespace Mpi.History;

internal static class SortedNames
{
    /// <summary>Looks for a name among names in order. Callers mostly ask in order too, so the last hit is tried first.</summary>
    /// <param name="hint">Where the last search ended, and then where the name is.</param>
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
