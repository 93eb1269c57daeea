using System.Net;
using System.Net.Sockets;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Portal;

/// <summary>Where a webhook may go: by HTTPS to a public address, or to a network that the installation names.</summary>
/// <remarks>Otherwise an operator could have the portal post to whatever trusts its place on the network.</remarks>
internal sealed class Destinations(List<IPNetwork> named)
{
    private const string Advice =
        "Use HTTPS and a public address, or name the receiver's network in MPI_WEBHOOK_NETWORKS.";

    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");

    // Private, shared, loopback, link-local, reserved and multicast ranges, and the IPv6 tunnels that lead to IPv4.
    private static readonly IPNetwork[] NotPublic = Array.ConvertAll(
        [
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "224.0.0.0/3",
            "2001::/32",
            "2002::/16",
        ],
        (string network) => IPNetwork.Parse(network)
    );

    public static Destinations From(Settings settings) => new(settings.Networks("MPI_WEBHOOK_NETWORKS"));

    /// <summary>What can be told without looking the name up.</summary>
    public string? Fault(Uri url) =>
        url is not { IsAbsoluteUri: true, Scheme: "https" or "http", UserInfo: "" }
            ? "Give an https:// address, with no name or password."
        : (
            IPAddress.TryParse(url.IdnHost, out var address) ? Permits(url, address)
            : url.IsLoopback ? Permits(url, IPAddress.Loopback)
            : url.Scheme == "https" || named.Count > 0
        )
            ? null
        : Advice;

    /// <summary>The addresses that are checked are the ones connected to, so a name cannot change its answer in between.</summary>
    public async ValueTask<Stream> ConnectAsync(
        SocketsHttpConnectionContext context,
        CancellationToken cancellationToken
    )
    {
        var addresses = Array.FindAll(
            await Dns.GetHostAddressesAsync(context.DnsEndPoint.Host, cancellationToken),
            address => Permits(context.InitialRequestMessage.RequestUri!, address)
        );
        if (addresses.Length == 0)
            throw new HttpRequestException(Advice);

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, context.DnsEndPoint.Port, cancellationToken);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private static bool IsPublic(IPAddress address) =>
        (address.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(address))
        && !NotPublic.Any(network => network.Contains(address));

    private bool Permits(Uri url, IPAddress address) =>
        address.IsIPv4MappedToIPv6
            ? Permits(url, address.MapToIPv4())
            : named.Exists(network => network.Contains(address)) || (url.Scheme == "https" && IsPublic(address));
}
