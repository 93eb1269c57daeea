using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Mpi.EndToEndTests;

/// <summary>Puts TLS before the broker, on loopback, with a self-signed certificate for the name <c>localhost</c>.</summary>
internal sealed class TlsFront : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly X509Certificate2 certificate;
    private readonly Uri broker;
    private int admitted;
    private int abandoned;

    public TlsFront(Uri broker)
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

    /// <summary>Connections on which a client accepted the certificate and spoke.</summary>
    public int Admitted => Volatile.Read(ref admitted);

    /// <summary>Connections that ended before a client had said anything.</summary>
    public int Abandoned => Volatile.Read(ref abandoned);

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
        await using var near = new SslStream(new NetworkStream(client, ownsSocket: true));
        var first = new byte[1];
        try
        {
            await near.AuthenticateAsServerAsync(certificate);
            await near.ReadExactlyAsync(first);
        }
        catch (Exception e) when (e is IOException or System.Security.Authentication.AuthenticationException)
        {
            Interlocked.Increment(ref abandoned);
            return;
        }

        Interlocked.Increment(ref admitted);
        using var server = new TcpClient { NoDelay = true };
        await server.ConnectAsync(broker.Host, broker.Port);
        var far = server.GetStream();
        await far.WriteAsync(first);
        await Task.WhenAny(near.CopyToAsync(far), far.CopyToAsync(near));
    }
}
