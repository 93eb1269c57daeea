using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using MimeKit;
using SmtpServer;
using SmtpServer.ComponentModel;
using SmtpServer.Mail;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace Mpi.EndToEndTests;

/// <summary>An SMTP server on loopback that keeps what it is sent.</summary>
internal sealed class StubSmtpServer : MessageStore, IMailboxFilter, IAsyncDisposable
{
    public const string DeadAddress = "gone@acme.example";

    private readonly CancellationTokenSource stop = new();
    private readonly Task running;

    public StubSmtpServer(int port)
    {
        var services = new ServiceProvider();
        services.Add((IMessageStore)this);
        services.Add((IMailboxFilter)this);
        var options = new SmtpServerOptionsBuilder()
            .ServerName("localhost")
            .Endpoint(endpoint => endpoint.Endpoint(new IPEndPoint(IPAddress.Loopback, port)))
            .Build();
        running = new SmtpServer.SmtpServer(options, services).StartAsync(stop.Token);
    }

    public ConcurrentQueue<MimeMessage> Messages { get; } = new();

    public bool DeniesRelaying { get; set; }

    public Task<bool> CanAcceptFromAsync(
        ISessionContext context,
        IMailbox from,
        int size,
        CancellationToken cancellationToken
    ) => Task.FromResult(true);

    public Task<bool> CanDeliverToAsync(
        ISessionContext context,
        IMailbox to,
        IMailbox from,
        CancellationToken cancellationToken
    )
    {
        if (DeniesRelaying)
            throw new SmtpResponseException(
                new SmtpResponse(SmtpReplyCode.TransactionFailed, "5.7.1 Relay access denied")
            );

        if (to.AsAddress() == DeadAddress)
            throw new SmtpResponseException(new SmtpResponse(SmtpReplyCode.MailboxUnavailable, "5.1.1 User unknown"));

        return Task.FromResult(true);
    }

    public List<string> SubjectsFor(string address) =>
        [
            .. Messages
                .Where(message => message.To.Mailboxes.Any(to => to.Address == address))
                .Select(message => message.Subject!),
        ];

    public override async Task<SmtpResponse> SaveAsync(
        ISessionContext context,
        IMessageTransaction transaction,
        ReadOnlySequence<byte> buffer,
        CancellationToken cancellationToken
    )
    {
        Messages.Enqueue(await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken));
        return SmtpResponse.Ok;
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
    }
}
