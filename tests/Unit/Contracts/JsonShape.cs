using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Describes the JSON of types, one line for each property, without using any C# name.</summary>
/// <remarks>
/// An object is described once, and other uses refer to that place. The place is the one in the approved file, if it has
/// one, so that a new use of a type only adds lines.
/// </remarks>
internal sealed class JsonShape(string[] approvedLines)
{
    private readonly Dictionary<Type, string> homes = [];
    private readonly List<(string Text, Type? Type)> items = [];
    private readonly List<string> lines = [];
    private bool isFindingHomes;

    public void AddLine(string line) => items.Add((line, null));

    public void Add(string path, Type type) => items.Add((path, type));

    public List<string> Describe()
    {
        foreach (var findsHomes in new[] { true, false })
        {
            isFindingHomes = findsHomes;
            lines.Clear();
            foreach (var (text, type) in items)
            {
                if (type is null)
                    lines.Add(text);
                else
                    Describe(text, type);
            }
        }

        return lines;
    }

    private bool IsHome(Type type, string path)
    {
        var wasDescribedHere = approvedLines.Any(line =>
            line.StartsWith(path, StringComparison.Ordinal) && line[path.Length] is '.' or '('
        );
        if (wasDescribedHere || !isFindingHomes)
            homes.TryAdd(type, path);

        return homes.GetValueOrDefault(type) == path;
    }

    private void Describe(string path, Type declared)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        var info = Json.Options.GetTypeInfo(type);
        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Stored<>))
            Describe($"{path}.hash ->", type.GenericTypeArguments[0]);
        else if (type.IsEnum)
            lines.Add($"{path}: {string.Join(" | ", Enum.GetValues(type).Cast<object>().Select(Write))}");
        else if (info.Kind is JsonTypeInfoKind.Enumerable or JsonTypeInfoKind.Dictionary)
            Describe($"{path}{(info.Kind == JsonTypeInfoKind.Enumerable ? "[]" : "{}")}", info.ElementType!);
        else if (info.Kind == JsonTypeInfoKind.None)
            lines.Add($"{path}: {DescribeValue(type)}");
        else if (!IsHome(type, path))
            lines.Add($"{path}: as {homes.GetValueOrDefault(type)}");
        else
            AddObject(path, info);
    }

    private static string Write(object value) => JsonSerializer.Serialize(value, Json.Options);

    private static string DescribeValue(Type type) =>
        type.Namespace!.StartsWith("System", StringComparison.Ordinal)
            ? type.Name
            : $"like {Write(Activator.CreateInstance(type)!)}";

    private void AddObject(string path, JsonTypeInfo info)
    {
        var kinds = info.PolymorphismOptions?.DerivedTypes ?? [];
        foreach (var kind in kinds.OrderBy(kind => $"{kind.TypeDiscriminator}", StringComparer.Ordinal))
            Describe(
                $"{path}({info.PolymorphismOptions!.TypeDiscriminatorPropertyName}={kind.TypeDiscriminator})",
                kind.DerivedType
            );

        var written = info.Properties.Where(property => property.Get is not null);
        foreach (var property in written.OrderBy(property => property.Name, StringComparer.Ordinal))
            Describe($"{path}.{property.Name}", property.PropertyType);
    }
}
