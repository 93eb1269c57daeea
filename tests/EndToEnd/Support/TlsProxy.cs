using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Mpi.EndToEndTests;

/// <summary>
/// A TLS proxy in front of the broker, on loopback, with a self-signed certificate for <c>localhost</c>.
/// </summary>
internal sealed class TlsProxy : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly X509Certificate2 certificate;
    private readonly Uri broker;
    private int accepted;
    private int abandoned;

    public TlsProxy(Uri broker)
    {
        this.broker = broker;
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        listener.Start();
        _ = AcceptAsync();
    }

    public string Pem => certificate.ExportCertificatePem();

    /// <summary>The number of connections on which the client accepted the certificate and sent data.</summary>
    public int AcceptedConnections => Volatile.Read(ref accepted);

    /// <summary>The number of connections that ended before the client sent any data.</summary>
    public int AbandonedConnections => Volatile.Read(ref abandoned);

    public string UrlAt(string host) =>
        new UriBuilder(broker)
        {
            Scheme = "amqps",
            Host = host,
            Port = ((IPEndPoint)listener.LocalEndpoint).Port,
        }
            .Uri
            .AbsoluteUri;

    public void Dispose()
    {
        listener.Dispose();
        certificate.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await listener.AcceptSocketAsync());
    }

    private async Task RelayAsync(Socket client)
    {
        await using var clientStream = new SslStream(new NetworkStream(client, ownsSocket: true));
        var first = new byte[1];
        try
        {
            await clientStream.AuthenticateAsServerAsync(certificate);
            await clientStream.ReadExactlyAsync(first);
        }
        catch (Exception e) when (e is IOException or System.Security.Authentication.AuthenticationException)
        {
            Interlocked.Increment(ref abandoned);
            return;
        }

        Interlocked.Increment(ref accepted);
        using var server = new TcpClient { NoDelay = true };
        await server.ConnectAsync(broker.Host, broker.Port);
        var serverStream = server.GetStream();
        await serverStream.WriteAsync(first);
        await Task.WhenAny(clientStream.CopyToAsync(serverStream), serverStream.CopyToAsync(clientStream));
    }
}
