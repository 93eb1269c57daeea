using System.Net;
using System.Net.NetworkInformation;
using Mpi.Cli.LocalServers;

namespace Mpi.LocalServers.Tests;

/// <summary>The processes and ports of a running server, found through the records in its folder.</summary>
internal sealed record Footprint(IReadOnlyList<ProcessIdentity> Processes, IReadOnlyList<int> Ports)
{
    public static async Task<Footprint> OfAsync(string folder)
    {
        var processes = new List<ProcessIdentity>();
        foreach (var process in Directory.GetFiles(folder, "*.pid").Select(Recorded))
            processes.AddRange([process, .. await process.DescendantsAsync()]);

        return new(
            processes,
            [.. Directory.GetFiles(folder, "*port").Select(file => int.Parse(File.ReadAllText(file)))]
        );
    }

    /// <summary>Ends the recorded process without warning, and leaves its records behind.</summary>
    public static async Task CrashAsync(string pidFile)
    {
        var process = Recorded(pidFile);
        await process.SignalAsync("KILL");
        await Patience.UntilAsync(() => !process.IsAlive);
    }

    public static ProcessIdentity Recorded(string pidFile) => ProcessIdentity.Parse(File.ReadAllText(pidFile))!;

    public void AssertOnLoopbackOnly()
    {
        Assert.Equal(Ports.Order(), Listeners().Select(end => end.Port).Distinct().Order());
        Assert.All(Listeners(), end => Assert.True(IPAddress.IsLoopback(end.Address), $"{end} is not on loopback."));
    }

    public void AssertGone()
    {
        Assert.DoesNotContain(Processes, process => process.IsAlive);
        Assert.Empty(Listeners());
    }

    private IEnumerable<IPEndPoint> Listeners() =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(end => Ports.Contains(end.Port));
}
