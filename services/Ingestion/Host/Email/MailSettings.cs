using System.Net;
using MailKit;
using MailKit.Security;
using MimeKit;
using Mpi.Hosting;
using Polly;
using Polly.Retry;

namespace Mpi.Ingestion.Host;

/// <summary>The mail servers and addresses, read from the environment.</summary>
/// <param name="Operator">
/// The address that is told when a sampling rule is broken, when a file may be truncated, and when an email has no
/// usable attachment.
/// </param>
/// <param name="Interval">How often the mailbox and the deadlines are checked.</param>
internal sealed record MailSettings(Uri? Smtp, Uri? Imap, string Sender, string Operator, TimeSpan Interval)
{
    private static readonly ResiliencePipeline ConnectRetry = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                ShouldHandle = new PredicateBuilder()
                    .Handle<IOException>()
                    .Handle<System.Net.Sockets.SocketException>()
                    .Handle<ProtocolException>(),
                BackoffType = DelayBackoffType.Exponential,
                Delay = TimeSpan.FromMilliseconds(500),
            }
        )
        .AddTimeout(TimeSpan.FromSeconds(30))
        .Build();

    public static MailSettings From(Settings settings) =>
        new(
            settings.Url("MPI_SMTP", "smtp", "smtps"),
            settings.Url("MPI_IMAP", "imap", "imaps"),
            Address(settings, "MPI_MAIL_FROM") ?? "mpi@localhost",
            Address(settings, "MPI_OPERATOR_EMAIL") ?? "operator@localhost",
            settings.Seconds("MPI_MAIL_SECONDS", 30)
        );

    public static bool IsAddress(string? text) =>
        Names.IsValid(text)
        && MailboxAddress.TryParse(text, out var mailbox)
        && mailbox.Address == text
        && mailbox.Domain != "";

    /// <summary>Connects, and signs in if the URL has credentials. TLS is required except on loopback.</summary>
    public static async Task ConnectAsync(MailService client, Uri server, CancellationToken cancellationToken)
    {
        var security = SecurityFor(server);
        await ConnectRetry.ExecuteAsync(
            async token => await client.ConnectAsync(server.IdnHost, Math.Max(0, server.Port), security, token),
            cancellationToken
        );
        if (server.UserInfo.Split(':', 2) is [var user, var password])
            await client.AuthenticateAsync(
                new NetworkCredential(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password)),
                cancellationToken
            );
    }

    private static SecureSocketOptions SecurityFor(Uri server)
    {
        // The smtps and imaps schemes use TLS from the first byte.
        if (server.Scheme.EndsWith("ps", StringComparison.Ordinal))
            return SecureSocketOptions.SslOnConnect;

        return server.IsLoopback ? SecureSocketOptions.None : SecureSocketOptions.StartTls;
    }

    private static string? Address(Settings settings, string name)
    {
        var text = settings.Optional(name);
        if (text is not null && !IsAddress(text))
            throw new SettingException($"Set {name} to an email address.");

        return text;
    }
}
