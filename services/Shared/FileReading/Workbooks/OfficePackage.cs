namespace Mpi.FileReading;

/// <summary>The parts of an office document by path, and the relationships between them (ECMA-376 part 2).</summary>
internal sealed class OfficePackage
{
    private readonly Dictionary<string, SourceFile> files = new(StringComparer.OrdinalIgnoreCase);
    private readonly ReadLimitTracker limitTracker;

    public OfficePackage(ZipContainer zip, ReadLimitTracker limitTracker)
    {
        this.limitTracker = limitTracker;
        foreach (var file in zip.Files)
            files.TryAdd(file.Name.Replace('\\', '/').TrimStart('/'), file);
    }

    public SourceFile this[string path] => files.GetValueOrDefault(path) ?? throw RefusalException.Damaged("workbook");

    public bool Has(string path) => files.ContainsKey(path);

    /// <summary>
    /// Returns a part and removes it from the package. Its expanded size was counted against the limits only once, so a
    /// second sheet must not be able to refer to it.
    /// </summary>
    public SourceFile Take(string path) =>
        files.Remove(path, out var part) ? part : throw RefusalException.Damaged("workbook");

    public string MainPart() => Relationships("").First(link => link.Kind == "officeDocument").Target;

    /// <summary>Reads the relationships of the part at <paramref name="path"/>, or the package's own for "".</summary>
    /// <returns>For each, its id, the last segment of its type URI and the path of its target.</returns>
    public List<(string Id, string Kind, string Target)> Relationships(string path)
    {
        var folder = path[..(path.LastIndexOf('/') + 1)];
        var links = new List<(string, string, string)>();
        using var xml = new XmlPart(this[$"{folder}_rels/{path[folder.Length..]}.rels"], limitTracker);
        while (xml.Next())
        {
            if (xml.Name != "Relationship")
                continue;
            if ((xml["Id"], xml["Type"], xml["Target"]) is not ({ } id, { } type, { } target))
                continue;

            limitTracker.CountText(id.Length + type.Length + folder.Length + target.Length);
            links.Add((id, type[(type.LastIndexOf('/') + 1)..], Resolve(folder, target)));
        }

        return links;
    }

    private static string Resolve(string folder, string target)
    {
        var names = new List<string>();
        foreach (var name in (target.StartsWith('/') ? target : folder + target).Split('/', '\\'))
        {
            if (name == ".." && names.Count > 0)
                names.RemoveAt(names.Count - 1);
            else if (name is not ("" or "."))
                names.Add(name);
        }

        return string.Join('/', names);
    }
}
