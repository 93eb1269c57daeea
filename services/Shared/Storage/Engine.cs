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
}
