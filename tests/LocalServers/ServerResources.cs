using System.Net;
using System.Net.NetworkInformation;
using Mpi.Cli.LocalServers;

namespace Mpi.LocalServers.Tests;

/// <summary>The processes and ports of a running server, found through the records in its folder.</summary>
internal sealed record ServerResources(IReadOnlyList<ProcessIdentity> Processes, IReadOnlyList<int> Ports)
{
    public static async Task<ServerResources> OfAsync(string folder)
    {
        var processes = new List<ProcessIdentity>();
        foreach (var process in Directory.GetFiles(folder, "*.pid").Select(ReadPidFile))
            processes.AddRange([process, .. await process.DescendantsAsync()]);

        return new(
            processes,
            [.. Directory.GetFiles(folder, "*port").Select(file => int.Parse(File.ReadAllText(file)))]
        );
    }

    /// <summary>Ends the recorded process without warning, and leaves its records behind.</summary>
    public static async Task CrashAsync(string pidFile)
    {
        var process = ReadPidFile(pidFile);
        await process.SignalAsync("KILL");
        await TestTimeout.UntilAsync(() => !process.IsAlive);
    }

    public static ProcessIdentity ReadPidFile(string pidFile) => ProcessIdentity.Parse(File.ReadAllText(pidFile))!;

    public void AssertOnLoopbackOnly()
    {
        Assert.Equal(Ports.Order(), Listeners().Select(end => end.Port).Distinct().Order());
        Assert.All(Listeners(), end => Assert.True(IPAddress.IsLoopback(end.Address), $"{end} is not on loopback."));
    }

    public void AssertReleased()
    {
        Assert.DoesNotContain(Processes, process => process.IsAlive);
        Assert.Empty(Listeners());
    }

    private IEnumerable<IPEndPoint> Listeners() =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(end => Ports.Contains(end.Port));
}
