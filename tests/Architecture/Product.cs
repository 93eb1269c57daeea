using ArchUnitNET.Loader;
using Assembly = System.Reflection.Assembly;

namespace Mpi.ArchitectureTests;

/// <summary>The product's assemblies. They are found on disk, so a new project cannot go unchecked.</summary>
internal static class Product
{
    public static readonly Assembly[] Assemblies =
    [
        .. Directory
            .GetFiles(AppContext.BaseDirectory, "Mpi.*.dll")
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Where(name => name != typeof(Product).Assembly.GetName().Name)
            .Union(["mpi"])
            .Select(name => Assembly.Load(name)),
    ];

    public static readonly ArchUnitNET.Domain.Architecture Architecture = new ArchLoader()
        .LoadAssemblies(Assemblies)
        .Build();
}
