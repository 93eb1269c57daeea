namespace Mpi.LocalServers.Tests;

/// <summary>
/// A temporary folder with a deliberately difficult path: long, full of special characters, and under a parent of mode
/// 700.
/// </summary>
internal sealed class TempFolder : IDisposable
{
    // Only on Linux can RabbitMQ be kept from reading its folder's name as shell syntax.
    private static readonly string OddName = OperatingSystem.IsLinux()
        ? """Zoë's "data" 100%h $HOME; #1 a=b:c"""
        : "Zoë 100%h #1";

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("mpi-servers-");

    public string PathOf(string name) => Path.Combine(root.FullName, OddName, new string('x', 150), name);

    /// <summary>A plain path, for the files of a test's own clients.</summary>
    public string PlainPathOf(string name) => Path.Combine(root.FullName, name);

    public void Dispose() => root.Delete(recursive: true);
}
