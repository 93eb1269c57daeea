using Mpi.FileReading;

namespace Mpi.Validation.Domain;

internal static class ColumnSpellings
{
    /// <summary>For each of a column's values, the commonest way of writing it, so that row order cannot choose a name's case.</summary>
    /// <returns>Null for a value that is no name.</returns>
    public static string?[] Of(TextColumn? column)
    {
        if (column is null)
            return [];

        string[] names = [.. column.Values];
        if (AreInOrder(names) || names.ToHashSet(Names.Comparer).Count == names.Length)
            return Array.ConvertAll(names, name => Names.IsSound(name) ? name : null);

        var uses = column.Uses();
        var usual = new Dictionary<string, string>(Names.Comparer);
        var commonestFirst = names
            .Index()
            .OrderByDescending(name => uses[name.Index])
            .ThenBy(name => name.Item, StringComparer.Ordinal);
        foreach (var (_, name) in commonestFirst)
            usual.TryAdd(name, name);
        return Array.ConvertAll(names, name => Names.IsSound(name) ? usual[name] : null);
    }

    /// <summary>Whether each comes after the one before, so that no two match.</summary>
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
