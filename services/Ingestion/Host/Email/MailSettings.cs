using System.Net;
using MailKit;
using MailKit.Security;
using MimeKit;
using Mpi.Hosting;
using Polly;
using Polly.Retry;

namespace Mpi.Ingestion.Host;

/// <param name="Operator">Who is told of a sample's breach, a file that may be cut short, and mail that admits no file.</param>
/// <param name="Interval">How often the mailbox and the calendar are looked at.</param>
internal sealed record MailSettings(Uri? Smtp, Uri? Imap, string Sender, string Operator, TimeSpan Interval)
{
    private static readonly ResiliencePipeline Reconnect = new ResiliencePipelineBuilder()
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
        Names.IsSound(text)
        && MailboxAddress.TryParse(text, out var mailbox)
        && mailbox.Address == text
        && mailbox.Domain != "";

    /// <summary>Connects and signs in as the URL says. Only on loopback may a connection go without TLS.</summary>
    public static async Task ConnectAsync(MailService client, Uri server, CancellationToken cancellationToken)
    {
        var security =
            server.Scheme.EndsWith("ps", StringComparison.Ordinal) ? SecureSocketOptions.SslOnConnect
            : server.IsLoopback ? SecureSocketOptions.None
            : SecureSocketOptions.StartTls;
        await Reconnect.ExecuteAsync(
            async token => await client.ConnectAsync(server.IdnHost, Math.Max(0, server.Port), security, token),
            cancellationToken
        );
        if (server.UserInfo.Split(':', 2) is [var user, var password])
            await client.AuthenticateAsync(
                new NetworkCredential(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password)),
                cancellationToken
            );
    }

    private static string? Address(Settings settings, string name) =>
        settings.Optional(name) is var text && (text is null || IsAddress(text))
            ? text
            : throw new SettingException($"Set {name} to an email address.");
}
