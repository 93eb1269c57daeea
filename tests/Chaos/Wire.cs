using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Mpi.Chaos;

/// <summary>A relay on loopback between the services and a server, whose connections can be cut.</summary>
internal sealed class Wire : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> open = [];

    public Wire(Func<int> serverPort)
    {
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        _ = AcceptAsync(serverPort);
    }

    public int Port { get; }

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
        using var server = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        using var near = new NetworkStream(client, ownsSocket: true);
        (open[client], client.NoDelay) = (true, true);
        try
        {
            await server.ConnectAsync(IPAddress.Loopback, port);
            using var far = new NetworkStream(server);
            await Task.WhenAny(near.CopyToAsync(far), far.CopyToAsync(near));
        }
        finally
        {
            open.TryRemove(client, out _);
        }
    }
}
