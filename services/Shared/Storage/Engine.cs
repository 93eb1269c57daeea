using System.Reflection;

namespace Mpi.Storage;

internal static class Engine
{
    /// <summary>Recorded with each verdict and release, so that replay can tell a fix to the code from tampering.</summary>
    public static string Version { get; } =
        typeof(Engine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
