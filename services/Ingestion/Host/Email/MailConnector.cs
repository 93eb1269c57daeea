using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MailKit;
using MailKit.Security;
using Polly;
using Polly.Retry;

namespace Mpi.Ingestion.Host;

/// <summary>Connects to an SMTP or IMAP server, and signs in. TLS is required except on loopback.</summary>
internal sealed class MailConnector(MailSettings mail)
{
    private static readonly ResiliencePipeline ConnectRetry = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                ShouldHandle = new PredicateBuilder()
                    .Handle<IOException>()
                    .Handle<SocketException>()
                    .Handle<ProtocolException>(),
                BackoffType = DelayBackoffType.Exponential,
                Delay = TimeSpan.FromMilliseconds(500),
            }
        )
        .AddTimeout(TimeSpan.FromSeconds(30))
        .Build();

    /// <summary>
    /// Accepts a valid certificate, even if its authority publishes no revocation list, as most private authorities do
    /// not. A certificate that is known to be revoked is still refused.
    /// </summary>
    public static bool IsTrusted(X509Chain? chain, SslPolicyErrors errors)
    {
        const X509ChainStatusFlags RevocationUnknown =
            X509ChainStatusFlags.RevocationStatusUnknown | X509ChainStatusFlags.OfflineRevocation;

        return errors == SslPolicyErrors.None
            || (
                errors == SslPolicyErrors.RemoteCertificateChainErrors
                && chain is { ChainStatus.Length: > 0 }
                && chain.ChainStatus.All(problem => (problem.Status & ~RevocationUnknown) == 0)
            );
    }

    /// <param name="server">A URL with a user and a password, with only a user if OAuth is configured, or with neither.</param>
    public async Task ConnectAsync(MailService client, Uri server, CancellationToken cancellationToken)
    {
        client.ServerCertificateValidationCallback = (_, _, chain, errors) => IsTrusted(chain, errors);
        await ConnectRetry.ExecuteAsync(
            async token =>
                await client.ConnectAsync(server.IdnHost, Math.Max(0, server.Port), SecurityFor(server), token),
            cancellationToken
        );

        var credentials = Array.ConvertAll(server.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        if (credentials is [var user, var password])
        {
            await client.AuthenticateAsync(new NetworkCredential(user, password), cancellationToken);
        }
        else if (credentials is [not "" and var mailbox] && mail.OAuth is { } oauth)
        {
            var token = await oauth.GetTokenAsync(cancellationToken);
            await client.AuthenticateAsync(new SaslMechanismOAuth2(mailbox, token), cancellationToken);
        }
    }

    private static SecureSocketOptions SecurityFor(Uri server)
    {
        // The smtps and imaps schemes use TLS from the first byte.
        if (server.Scheme.EndsWith("ps", StringComparison.Ordinal))
            return SecureSocketOptions.SslOnConnect;

        return server.IsLoopback ? SecureSocketOptions.None : SecureSocketOptions.StartTls;
    }
}
