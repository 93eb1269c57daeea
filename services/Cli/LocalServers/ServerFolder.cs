using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace Mpi.Cli.LocalServers;

/// <summary>The private folder that holds one server's data, passwords and port numbers.</summary>
internal sealed class ServerFolder(string path)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    // This range is below those that Linux and macOS use for outgoing connections, so a saved port is rarely taken.
    private const int FirstPort = 20_000;
    private const int LastPort = 32_000;

    public string FullPath { get; } = Path.GetFullPath(path);

    public bool Exists => Directory.Exists(FullPath);

    public string PathOf(string name) => Path.Combine(FullPath, name);

    /// <summary>
    /// Creates the folder if needed, and runs the work under a file lock, so that no other process can start or stop
    /// this server meanwhile.
    /// </summary>
    public async Task WithLockAsync(Func<Task> work, CancellationToken cancellationToken)
    {
        if (OperatingSystem.IsWindows())
            throw new ServerException(
                "A local installation needs Linux or macOS. On Windows, use WSL or the containers."
            );
        if (FullPath.Any(char.IsControl))
            throw new ServerException(
                "The data folder's path holds a line break or another control character. Choose one without."
            );

        try
        {
            Directory.CreateDirectory(FullPath, OwnerOnly | UnixFileMode.UserExecute);
            await using var fileLock = await LockAsync(cancellationToken);
            await work();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new ServerException(
                $"Cannot use {FullPath}: {e.Message.TrimEnd('.')}. Choose a data folder that {Environment.UserName} can write to.",
                e
            );
        }
    }

    public string Read(string name) =>
        File.Exists(PathOf(name))
            ? File.ReadAllText(PathOf(name)).Trim()
            : throw new ServerException(
                $"Cannot read {PathOf(name)}. The server has never been started, or belongs to another user."
            );

    /// <summary>
    /// Replaces a file atomically and durably, so that a crash never leaves half a password. Only the file's owner can
    /// read it.
    /// </summary>
    public void Write(string name, string content)
    {
        var temporaryPath = PathOf($"{name}.new");
        var options = new FileStreamOptions
        {
            Mode = FileMode.Create,
            Access = FileAccess.Write,
            UnixCreateMode = OwnerOnly,
        };
        using (var file = new FileStream(temporaryPath, options))
        {
            file.Write(Encoding.UTF8.GetBytes(content));
            file.Flush(flushToDisk: true);
        }

        File.Move(temporaryPath, PathOf(name), overwrite: true);
    }

    /// <summary>
    /// Generates and saves 192 random bits, in hexadecimal so that no URL or configuration file needs to escape them.
    /// </summary>
    public string GenerateSecret(string name)
    {
        var secret = RandomNumberGenerator.GetHexString(48, lowercase: true);
        Write(name, secret);
        return secret;
    }

    public int ReadPort(string name) => int.Parse(Read(name));

    /// <summary>
    /// Returns the port that was used last time if it is still free. Otherwise chooses a new one and saves it.
    /// </summary>
    public int ChoosePort(string name)
    {
        if (File.Exists(PathOf(name)) && int.TryParse(Read(name), out var saved) && IsFree(saved))
            return saved;

        var port = Enumerable.Range(FirstPort, LastPort - FirstPort).Shuffle().FirstOrDefault(IsFree);
        if (port == 0)
            throw new ServerException(
                $"No port from {FirstPort} to {LastPort} is free on 127.0.0.1. Is the loopback interface up?"
            );

        Write(name, $"{port}");
        return port;
    }

    private static bool IsFree(int port)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private async Task<FileStream> LockAsync(CancellationToken cancellationToken)
    {
        // When another process holds the lock, .NET reports the operating system's EWOULDBLOCK code.
        var wouldBlock = OperatingSystem.IsLinux() ? 11 : 35;
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(PathOf("lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException e) when (e.HResult == wouldBlock)
            {
                if (waited.Elapsed > TimeSpan.FromMinutes(10))
                    throw new ServerException(
                        $"Another mpi command has been using {FullPath} for ten minutes. End it, and try again.",
                        e
                    );

                await Task.Delay(50, cancellationToken);
            }
        }
    }
}
