using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Mpi.EndToEndTests;

/// <summary>A relay on loopback between clients and a server, whose connections can be cut.</summary>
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

    /// <summary>While it is down, the server cannot be reached.</summary>
    public bool IsDown { get; set; }

    /// <summary>The first connection on which a client sends these bytes is cut.</summary>
    public byte[]? CutAt { get; set; }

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
        using var near = new NetworkStream(client, ownsSocket: true);
        if (IsDown)
            return;

        (open[client], client.NoDelay) = (true, true);
        try
        {
            await server.ConnectAsync(IPAddress.Loopback, port);
            using var far = new NetworkStream(server);
            await Task.WhenAny(ForwardAsync(near, far), far.CopyToAsync(near));
        }
        finally
        {
            open.TryRemove(client, out _);
        }
    }

    private async Task ForwardAsync(Stream near, Stream far)
    {
        var buffer = new byte[1 << 16];
        while (await near.ReadAsync(buffer) is > 0 and var length)
        {
            if (CutAt is { } words && buffer.AsSpan(0, length).IndexOf(words) >= 0)
            {
                CutAt = null;
                return;
            }

            await far.WriteAsync(buffer.AsMemory(0, length));
        }
    }
}
