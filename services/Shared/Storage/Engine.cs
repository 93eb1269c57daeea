using System.Reflection;

namespace Mpi.Storage;

/// <summary>Identifies the version of the calculation code.</summary>
internal static class Engine
{
    /// <summary>
    /// Recorded with each validation result and release, so that a replay can tell a code fix from tampering.
    /// </summary>
    public static string Version { get; } =
        typeof(Engine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>
    /// Identifies the exact code of an assembly and of the platform's assemblies that it refers to. Unlike
    /// <see cref="Version"/>, it changes without anyone having to remember.
    /// </summary>
    public static string BuildOf(Assembly assembly)
    {
        var ours = assembly
            .GetReferencedAssemblies()
            .Where(name => name.Name!.StartsWith("Mpi.", StringComparison.Ordinal));
        var moduleIds = ours.Select(Assembly.Load).Append(assembly).Select(part => part.ManifestModule.ModuleVersionId);
        return $"{Version}+{Json.Hash(moduleIds.ToList())[..12]}";
    }
}
