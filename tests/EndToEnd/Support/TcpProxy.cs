using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Mpi.EndToEndTests;

/// <summary>A TCP proxy on loopback whose connections can be dropped, to simulate network failures.</summary>
internal sealed class TcpProxy : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> open = [];

    public TcpProxy(Func<int> serverPort)
    {
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        _ = AcceptAsync(serverPort);
    }

    public int Port { get; }

    /// <summary>While true, new connections are closed without reaching the server.</summary>
    public bool IsDown { get; set; }

    /// <summary>The first connection on which a client sends these bytes is cut.</summary>
    public byte[]? DisconnectOnBytes { get; set; }

    public void Cut()
    {
        foreach (var socket in open.Keys)
            socket.Close(0);
    }

    public void Dispose()
    {
        listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync(Func<int> serverPort)
    {
        while (true)
            _ = RelayAsync(await listener.AcceptSocketAsync(), serverPort());
    }

    private async Task RelayAsync(Socket client, int port)
    {
        using var server = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,
        };
        using var clientStream = new NetworkStream(client, ownsSocket: true);
        if (IsDown)
            return;

        (open[client], client.NoDelay) = (true, true);
        try
        {
            await server.ConnectAsync(IPAddress.Loopback, port);
            using var serverStream = new NetworkStream(server);
            await Task.WhenAny(ForwardAsync(clientStream, serverStream), serverStream.CopyToAsync(clientStream));
        }
        finally
        {
            open.TryRemove(client, out _);
        }
    }

    private async Task ForwardAsync(Stream clientStream, Stream serverStream)
    {
        var buffer = new byte[1 << 16];
        while (await clientStream.ReadAsync(buffer) is > 0 and var length)
        {
            if (DisconnectOnBytes is { } words && buffer.AsSpan(0, length).IndexOf(words) >= 0)
            {
                DisconnectOnBytes = null;
                return;
            }

            await serverStream.WriteAsync(buffer.AsMemory(0, length));
        }
    }
}
