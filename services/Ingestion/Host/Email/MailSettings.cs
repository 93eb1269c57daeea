using MimeKit;
using Mpi.Hosting;

namespace Mpi.Ingestion.Host;

/// <summary>The mail servers and addresses, read from the environment.</summary>
/// <param name="Operator">
/// The address that is told when a sampling rule is broken, when a file may be truncated, and when an email has no
/// usable attachment.
/// </param>
/// <param name="Interval">How often the mailbox and the deadlines are checked.</param>
internal sealed record MailSettings(Uri? Smtp, Uri? Imap, string Sender, string Operator, TimeSpan Interval)
{
    /// <summary>Null if the mail servers are signed in to with a password.</summary>
    public MailOAuth? OAuth { get; init; }

    public static MailSettings From(Settings settings) =>
        new(
            settings.Url("MPI_SMTP", "smtp", "smtps"),
            settings.Url("MPI_IMAP", "imap", "imaps"),
            Address(settings, "MPI_MAIL_FROM") ?? "mpi@localhost",
            Address(settings, "MPI_OPERATOR_EMAIL") ?? "operator@localhost",
            settings.Seconds("MPI_MAIL_SECONDS", 30)
        )
        {
            OAuth = MailOAuth.From(settings),
        };

    public static bool IsAddress(string? text) =>
        Names.IsValid(text)
        && MailboxAddress.TryParse(text, out var mailbox)
        && mailbox.Address == text
        && mailbox.Domain != "";

    private static string? Address(Settings settings, string name)
    {
        var text = settings.Optional(name);
        if (text is not null && !IsAddress(text))
            throw new SettingException($"Set {name} to an email address.");

        return text;
    }
}
