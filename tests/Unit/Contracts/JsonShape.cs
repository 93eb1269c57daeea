using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Mpi.UnitTests;

/// <summary>Describes the JSON of types, one line for each property, without using any C# name.</summary>
/// <remarks>An object is described where it is first met. Later uses refer to that place.</remarks>
internal sealed class JsonShape
{
    private readonly Dictionary<Type, string> firstPaths = [];

    public List<string> Lines { get; } = [];

    public void Add(string path, Type declared)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        var info = Json.Options.GetTypeInfo(type);
        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Stored<>))
            Add($"{path}.hash ->", type.GenericTypeArguments[0]);
        else if (type.IsEnum)
            Lines.Add($"{path}: {string.Join(" | ", Enum.GetValues(type).Cast<object>().Select(Write))}");
        else if (info.Kind is JsonTypeInfoKind.Enumerable or JsonTypeInfoKind.Dictionary)
            Add($"{path}{(info.Kind == JsonTypeInfoKind.Enumerable ? "[]" : "{}")}", info.ElementType!);
        else if (info.Kind == JsonTypeInfoKind.None)
            Lines.Add($"{path}: {DescribeValue(type)}");
        else if (!firstPaths.TryAdd(type, path))
            Lines.Add($"{path}: as {firstPaths[type]}");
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
            Add($"{path}({info.PolymorphismOptions!.TypeDiscriminatorPropertyName}={kind.TypeDiscriminator})", kind.DerivedType);

        var written = info.Properties.Where(property => property.Get is not null);
        foreach (var property in written.OrderBy(property => property.Name, StringComparer.Ordinal))
            Add($"{path}.{property.Name}", property.PropertyType);
    }
}
