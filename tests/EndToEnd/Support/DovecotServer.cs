using System.Net.Sockets;
using MailKit.Net.Imap;
using MailKit.Security;
using MimeKit;
using Mpi.Cli.LocalServers;

namespace Mpi.EndToEndTests;

/// <summary>
/// A real IMAP server on loopback, with one mailbox. It never runs as root, because Dovecot refuses mail access to
/// root.
/// </summary>
internal sealed class DovecotServer : IAsyncDisposable
{
    public const string Password = "p@ss:word";

    private readonly ServerFolder folder = new(Directory.CreateTempSubdirectory("mpi-imap-").FullName);
    private readonly Daemon daemon;
    private readonly int port;

    private DovecotServer() => (daemon, port) = (new Daemon("Dovecot", folder, "dovecot"), folder.ChoosePort("port"));

    public string Url => $"imap://returns:{Uri.EscapeDataString(Password)}@127.0.0.1:{port}/";

    /// <summary>The address for signing in with OAuth. The server takes <see cref="Password"/> as the only valid token.</summary>
    public string UrlWithoutPassword => $"imap://returns@127.0.0.1:{port}/";

    public static async Task<DovecotServer> StartAsync()
    {
        var server = new DovecotServer();
        var user = Environment.IsPrivilegedProcess ? "nobody" : Environment.UserName;
        var group = await Programs.Command("id", "-gn", user).RunAsync("find the account's group", TestTimeout.Token);
        var home = server.folder.FullPath;
        await File.WriteAllTextAsync(
            server.folder.PathOf("dovecot.conf"),
            $$"""
            base_dir = {{home}}/run
            state_dir = {{home}}/state
            log_path = {{home}}/errors.log
            protocols = imap
            listen = 127.0.0.1
            ssl = no
            disable_plaintext_auth = no
            auth_mechanisms = plain xoauth2
            default_internal_user = {{user}}
            default_internal_group = {{group}}
            default_login_user = {{user}}
            mail_location = maildir:{{home}}/mail
            passdb {
              driver = static
              args = password={{Password}}
            }
            userdb {
              driver = static
              args = uid={{user}} gid={{group}} home={{home}}
            }
            service anvil {
              chroot =
            }
            service imap-login {
              chroot =
              inet_listener imap {
                port = {{server.port}}
              }
            }

            """
        );
        await Programs.Command("chown", "-R", user, home).RunAsync("hand over the folder", TestTimeout.Token);

        string[] command = [Programs.Find("dovecot"), "-F", "-c", server.folder.PathOf("dovecot.conf")];
        await server.daemon.StartAsync(
            () =>
                Environment.IsPrivilegedProcess
                    ? Programs.Command("setpriv", [$"--reuid={user}", $"--regid={group}", "--clear-groups", .. command])
                    : Programs.Command(command[0], command[1..]),
            server.AnswersAsync,
            TestTimeout.Token
        );
        return server;
    }

    public async Task DeliverAsync(string from, string name, byte[] attachment)
    {
        var body = new BodyBuilder { TextBody = "Our returns are attached." };
        body.Attachments.Add(name, attachment);
        using var message = new MimeMessage(
            [MailboxAddress.Parse(from)],
            [MailboxAddress.Parse("returns@example.org")],
            name,
            body.ToMessageBody()
        );
        using var imap = new ImapClient();
        await imap.ConnectAsync("127.0.0.1", port, SecureSocketOptions.None);
        await imap.AuthenticateAsync("returns", Password);
        await imap.Inbox!.AppendAsync(new MailKit.AppendRequest(message));
        await imap.DisconnectAsync(quit: true);
    }

    public async ValueTask DisposeAsync()
    {
        await daemon.StopAsync(default);
        Directory.Delete(folder.FullPath, recursive: true);
    }

    private async Task<bool> AnswersAsync(CancellationToken cancellationToken)
    {
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync("127.0.0.1", port, cancellationToken);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
