using System.Net.Sockets;
using Polly;
using Polly.Retry;
using Renci.SshNet;
using Renci.SshNet.Common;

namespace Mpi.Cli.LocalServers;

/// <summary>
/// Uploads files by SFTP in the way recommended to managers: each under a temporary name, renamed when it is complete.
/// </summary>
internal static class SftpUpload
{
    // Only the connection is retried. After a later failure, the platform may already have collected the file.
    private static readonly ResiliencePipeline ConnectRetry = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                ShouldHandle = new PredicateBuilder()
                    .Handle<SocketException>()
                    .Handle<SshConnectionException>()
                    .Handle<SshOperationTimeoutException>(),
                MaxRetryAttempts = 4,
                Delay = TimeSpan.FromMilliseconds(200),
                BackoffType = DelayBackoffType.Exponential,
            }
        )
        .Build();

    /// <summary>Sends the files in order over one connection, after checking the server's host key.</summary>
    public static async Task SendAsync(
        Uri url,
        string hostKeyFingerprint,
        string privateKeyFile,
        IEnumerable<(string Name, byte[] Content)> files,
        CancellationToken cancellationToken
    )
    {
        using var key = ReadKey(privateKeyFile);
        try
        {
            using var client = await ConnectRetry.ExecuteAsync(
                async token => await ConnectAsync(url, hostKeyFingerprint, key, token),
                cancellationToken
            );

            foreach (var (name, content) in files)
            {
                await client.UploadFileAsync(new MemoryStream(content), $"{name}.part", cancellationToken);
                await client.RenameFileAsync($"{name}.part", name, cancellationToken);
            }
        }
        catch (SshAuthenticationException e)
        {
            throw new ServerException(
                $"{url} refused the key {privateKeyFile}. Check that its public key is registered for a manager.",
                e
            );
        }
        catch (Exception e) when (e is SshException or SocketException)
        {
            throw new ServerException($"Could not send files to {url}: {e.Message}", e);
        }
    }

    private static PrivateKeyFile ReadKey(string path)
    {
        try
        {
            return new PrivateKeyFile(path);
        }
        catch (Exception e) when (e is SshException or IOException or UnauthorizedAccessException)
        {
            throw new ServerException($"Cannot read the private key {path}: {e.Message}", e);
        }
    }

    private static async Task<SftpClient> ConnectAsync(
        Uri url,
        string expected,
        PrivateKeyFile key,
        CancellationToken cancellationToken
    )
    {
        var client = new SftpClient(
            url.Host,
            url.IsDefaultPort ? 22 : url.Port,
            Uri.UnescapeDataString(url.UserInfo),
            key
        );
        string? presented = null;
        client.HostKeyReceived += (_, hostKey) =>
        {
            presented = $"SHA256:{hostKey.FingerPrintSHA256}";
            hostKey.CanTrust = presented == expected;
        };

        try
        {
            await client.ConnectAsync(cancellationToken);
            return client;
        }
        catch (Exception e)
        {
            client.Dispose();
            if (presented is not null && presented != expected)
                throw new ServerException(
                    $"{url} has the host key {presented}, not {expected}, so nothing was sent.",
                    e
                );

            throw;
        }
    }
}
