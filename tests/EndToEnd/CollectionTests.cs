using Microsoft.AspNetCore.Http;
using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Host;

namespace Mpi.EndToEndTests;

/// <summary>Tests submission by email, and the reminders about quarterly deadlines.</summary>
public sealed class CollectionTests(SharedServers servers)
{
    private static readonly Month January = new(2025, 1);

    [Fact]
    public async Task Only_a_managers_own_password_admits_a_mailed_file_and_a_restart_takes_none_twice()
    {
        await using var dovecot = await DovecotServer.StartAsync();
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_IMAP"] = dovecot.Url;
        await platform.StartAsync();
        await platform.MpiAsync("manager", "add", "Acme", "--zip-password", "password of Acme");
        await platform.MpiAsync("manager", "add", "Birch", "--zip-password", "password of Birch");

        await dovecot.DeliverAsync("ops@acme.example", "bare.csv", SampleReturns.TakeOn("Acme"));
        await dovecot.DeliverAsync("ops@acme.example", "plain.zip", ZipFiles.Of(SampleReturns.TakeOn("Acme"), null));
        await dovecot.DeliverAsync(
            "ops@acme.example",
            "guess.zip",
            ZipFiles.Of(SampleReturns.TakeOn("Acme"), "a stranger's guess")
        );
        await dovecot.DeliverAsync(
            "ops@acme.example",
            "forged.zip",
            ZipFiles.Of(SampleReturns.TakeOn("Acme"), "password of Birch")
        );
        await dovecot.DeliverAsync(
            "someone@elsewhere.example",
            "true.zip",
            ZipFiles.Of(SampleReturns.TakeOn("Acme"), "password of Acme")
        );
        await TestTimeout.UntilAsync(async () => (long)(await platform.JsonAsync("status"))["drafted"]! == 4);

        await platform.StopAsync(Role.Ingestion);
        await dovecot.DeliverAsync(
            "ops@birch.example",
            "later.zip",
            ZipFiles.Of(SampleReturns.TakeOn("Birch"), "password of Birch")
        );
        await platform.StartAsync();
        await TestTimeout.UntilAsync(async () => (long)(await platform.JsonAsync("status"))["drafted"]! == 5);

        Assert.Collection(
            (await platform.JsonAsync("history")).AsArray().Skip(2).Select(row => $"{row!["manager"]}: {row["what"]}"),
            line => Assert.Matches("^Birch: Sent forged.zip .* Refused", line),
            line => Assert.Matches("^Acme: Sent true.zip .* Accepted", line),
            line => Assert.Matches("^Birch: Sent later.zip .* Accepted", line)
        );

        // With no SMTP server, the three emails that tell the operator about the other files are written to a folder.
        await TestTimeout.UntilAsync(() => Directory.GetFiles(platform.PathOf("drop/outbox")).Length == 3);
    }

    [Fact]
    public async Task A_mailbox_opens_with_OAuth_and_an_old_ZIP_mailed_again_does_not_undo_a_correction()
    {
        await using var dovecot = await DovecotServer.StartAsync();
        await using var provider = await StubHttpServer.StartAsync(async http =>
        {
            var form = await http.Request.ReadFormAsync();
            var isKnown =
                $"{form["grant_type"]} {form["client_id"]} {form["client_secret"]}" == "client_credentials mpi secret";
            await http.Response.WriteAsJsonAsync(
                new { access_token = isKnown ? DovecotServer.Password : "wrong", expires_in = 3600 }
            );
        });
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_IMAP"] = dovecot.UrlWithoutPassword;
        platform.Variables["MPI_MAIL_OAUTH_URL"] = provider.Url;
        platform.Variables["MPI_MAIL_OAUTH_CLIENT_ID"] = "mpi";
        platform.Variables["MPI_MAIL_OAUTH_CLIENT_SECRET"] = "secret";
        await platform.StartAsync();
        await platform.MpiAsync("manager", "add", "Acme", "--zip-password", "password of Acme");

        var old = ZipFiles.Of(SampleReturns.TakeOn("Acme"), "password of Acme");
        var correction = SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 3), 0.027m));
        await dovecot.DeliverAsync("ops@acme.example", "old.zip", old);
        await dovecot.DeliverAsync("ops@acme.example", "fix.zip", ZipFiles.Of(correction, "password of Acme"));

        // The last two bytes are the length of the ZIP's comment, which anyone can add without the password.
        await dovecot.DeliverAsync("someone@elsewhere.example", "again.zip", [.. old[..^2], 1, 0, (byte)'x']);

        var outbox = new DropFolder(platform.PathOf("drop")).Outbox;
        await TestTimeout.UntilAsync(() =>
            Directory
                .GetFiles(outbox)
                .Any(path => MimeKit.MimeMessage.Load(path).TextBody!.Contains("again.zip is a copy of submission 2"))
        );
        Assert.Equal(3, (long)(await platform.JsonAsync("status"))["journal"]!);
    }

    [Fact]
    public async Task Mail_waits_while_the_server_denies_relaying_and_a_dead_address_holds_up_nobody()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        var port = new ServerFolder(platform.PathOf("")).ChoosePort("smtp.port");
        await using var smtp = new StubSmtpServer(port) { DeniesRelaying = true };
        platform.Variables["MPI_SMTP"] = $"smtp://127.0.0.1:{port}";
        await platform.StartAsync();
        await platform.MpiAsync(
            "manager",
            "add",
            "Acme",
            "--email",
            StubSmtpServer.DeadAddress,
            "--email",
            "ops@acme.example"
        );
        await platform.SubmitAsync("Acme", SampleReturns.TakeOn("Acme"));

        await platform.UntilStatusSaysAsync("Relay access denied");
        smtp.DeniesRelaying = false;

        await TestTimeout.UntilAsync(() =>
            smtp.SubjectsFor("ops@acme.example").Contains("Submission 2 (returns.csv): accepted")
        );
        await platform.UntilStatusIsCleanAsync();
    }

    [Fact]
    public async Task Notices_reminders_and_receipts_are_each_sent_once_and_the_quarter_shows_who_is_missing()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        var port = new ServerFolder(platform.PathOf("")).ChoosePort("smtp.port");
        await using var smtp = new StubSmtpServer(port);
        platform.Variables["MPI_SMTP"] = $"smtp://127.0.0.1:{port}";
        platform.Clock.Set("2025-01-10T09:00Z");
        await (await platform.StartAsync()).TakeOnAsync();
        foreach (var manager in SampleReturns.Managers)
            await platform.MpiAsync("manager", "contact", manager, "--email", $"{manager}@example.org");

        // 21 April 2025 was Easter Monday.
        await ExpectEmailOnAsync("2025-04-01", "Returns for 2025Q1 are due on Tuesday 22 April 2025");
        await platform.SubmitAsync("Acme", SampleReturns.Months("Acme", January, 3));
        await platform.SubmitAsync("Birch", SampleReturns.Rows(SampleReturns.Row("Birch", January + 2, 0.01m, "CHF")));
        await ExpectEmailOnAsync("2025-04-16", "Reminder: returns for 2025Q1 are due on Tuesday 22 April 2025");
        await platform.StopAsync(Role.Ingestion);
        await platform.StartAsync();
        await ExpectEmailOnAsync("2025-04-22", "Last reminder: returns for 2025Q1 are due on Tuesday 22 April 2025");
        await ExpectEmailOnAsync("2025-04-23", "Your returns for 2025Q1 are late");
        Assert.Equal(["Acme accepted false", "Birch refused true", "Cedar missing true"], await QuarterAsync());

        await platform.SubmitAsync("Cedar", SampleReturns.Months("Cedar", January, 3));
        await TestTimeout.UntilAsync(() => smtp.SubjectsFor("Cedar@example.org").Count == 5);
        Assert.Equal("Cedar accepted true", (await QuarterAsync())[2]);
        Assert.Equal(
            ["Returns for 2025Q1 are due on Tuesday 22 April 2025", "Submission 7 (returns.csv): accepted"],
            smtp.SubjectsFor("Acme@example.org")
        );
        Assert.Contains("Submission 8 (returns.csv): refused", smtp.SubjectsFor("Birch@example.org"));
        Assert.Distinct(smtp.Messages.Select(message => $"{message.To} {message.Subject}"));

        await platform.MpiAsync("holiday", "2025-07-21", "--reason", "A royal occasion");
        Assert.Equal("2025-07-22", (string?)(await platform.JsonAsync("quarter", "2025Q2"))[0]!["deadline"]);

        async Task ExpectEmailOnAsync(string day, string subject)
        {
            platform.Clock.Set($"{day}T09:00Z");
            await TestTimeout.UntilAsync(() => smtp.SubjectsFor("Cedar@example.org").Contains(subject));
        }

        async Task<List<string>> QuarterAsync() =>
            [
                .. (await platform.JsonAsync("quarter"))
                    .AsArray()
                    .Select(row => $"{row!["manager"]} {row["status"]} {row["late"]}"),
            ];
    }
}
