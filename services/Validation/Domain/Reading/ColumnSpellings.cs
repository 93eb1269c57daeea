using Mpi.FileReading;

namespace Mpi.Validation.Domain;

/// <summary>Chooses one spelling for names that differ only in case.</summary>
internal static class ColumnSpellings
{
    /// <summary>
    /// Maps each of a column's distinct values to its most common spelling, so that the choice does not depend on the
    /// order of the rows.
    /// </summary>
    /// <returns>An array indexed by the value's code, with null for a value that is not a valid name.</returns>
    public static string?[] Of(TextColumn? column)
    {
        if (column is null)
            return [];

        string[] names = [.. column.Values];
        if (AreInOrder(names) || names.ToHashSet(Names.Comparer).Count == names.Length)
            return Array.ConvertAll(names, name => Names.IsValid(name) ? name : null);

        var uses = column.CountRowsByValue();
        var preferred = new Dictionary<string, string>(Names.Comparer);
        var commonestFirst = names
            .Index()
            .OrderByDescending(name => uses[name.Index])
            .ThenBy(name => name.Item, StringComparer.Ordinal);
        foreach (var (_, name) in commonestFirst)
            preferred.TryAdd(name, name);
        return Array.ConvertAll(names, name => Names.IsValid(name) ? preferred[name] : null);
    }

    /// <summary>Whether the names are in strictly ascending order, which proves cheaply that no two match.</summary>
    public static bool AreInOrder(ReadOnlySpan<string> names)
    {
        for (var position = 1; position < names.Length; position++)
        {
            if (Names.Comparer.Compare(names[position - 1], names[position]) >= 0)
                return false;
        }

        return true;
    }
}
