using System.Net;
using System.Net.Sockets;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// Restricts where webhooks are sent: over HTTPS to a public address, or to a network listed in MPI_WEBHOOK_NETWORKS.
/// </summary>
/// <remarks>
/// This prevents server-side request forgery. Without it, an operator could make the portal post to internal services
/// that trust requests from its network.
/// </remarks>
internal sealed class Destinations(List<IPNetwork> allowedNetworks)
{
    private const string NotPermittedMessage =
        "Use HTTPS and a public address, or name the receiver's network in MPI_WEBHOOK_NETWORKS.";

    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");

    // Private, shared, loopback, link-local, reserved and multicast ranges, and the IPv6 tunnels that lead to IPv4.
    private static readonly IPNetwork[] NonPublicNetworks = Array.ConvertAll(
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

    /// <summary>Checks a URL as far as is possible without a DNS lookup.</summary>
    /// <returns>The reason for refusing the URL, or null if it is acceptable.</returns>
    public string? Validate(Uri url)
    {
        if (url is not { IsAbsoluteUri: true, Scheme: "https" or "http", UserInfo: "" })
            return "Give an https:// address, with no name or password.";
        if (IPAddress.TryParse(url.IdnHost, out var address))
            return Permits(url, address) ? null : NotPermittedMessage;
        if (url.IsLoopback)
            return Permits(url, IPAddress.Loopback) ? null : NotPermittedMessage;

        // The addresses behind a host name are checked on each connection.
        return url.Scheme == "https" || allowedNetworks.Count > 0 ? null : NotPermittedMessage;
    }

    /// <summary>
    /// Resolves the host and connects only to its permitted addresses. Checking and connecting use the same DNS answer,
    /// which prevents DNS rebinding.
    /// </summary>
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
            throw new HttpRequestException(NotPermittedMessage);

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
        && !NonPublicNetworks.Any(network => network.Contains(address));

    private bool Permits(Uri url, IPAddress address) =>
        address.IsIPv4MappedToIPv6
            ? Permits(url, address.MapToIPv4())
            : allowedNetworks.Exists(network => network.Contains(address))
                || (url.Scheme == "https" && IsPublic(address));
}
