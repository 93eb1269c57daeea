using System.Net;
using MimeKit;
using Mpi.Cli.LocalServers;
using Mpi.Portal.Pages;

namespace Mpi.EndToEndTests;

/// <summary>Tests queries, reminders and refused corrections through the commands, the forms and a mail server.</summary>
public sealed class QueryTests(SharedServers servers)
{
    private const string Question = "Is <b>12%</b> right?\nYour other months are near 2%.";

    private static readonly Month January = new(2025, 1);

    [Fact]
    public async Task A_manager_is_reminded_and_queried_answers_and_corrects_and_each_email_goes_once()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        var port = new ServerFolder(platform.PathOf("")).ChoosePort("smtp.port");
        await using var smtp = new StubSmtpServer(port);
        platform.Variables["MPI_SMTP"] = $"smtp://127.0.0.1:{port}";
        platform.Variables["MPI_OPERATOR_EMAIL"] = "operator@example.org";
        platform.Clock.Set("2025-04-10T09:00Z");
        await (await platform.StartAsync()).TakeOnAsync();
        await platform.ApproveAsync();
        using var olga = await CookieClient.SignUpAsync(platform, "olga", "--role", "operator");
        using var amy = await CookieClient.SignUpAsync(platform, "amy", "--role", "manager", "--manager", "Acme");
        var ben = (string)(await platform.JsonAsync("token", "issue", "ben", "--manager", "Birch"))["token"]!;

        // A reminder needs an address, and is entry 7.
        const string Reminder = "manager=Acme&show=2025Q1";
        Assert.Contains("Acme has no email address", await RefusalAsync(olga, "/operator?handler=Remind", Reminder));
        await platform.MpiAsync("manager", "contact", "Acme", "--email", "ops@acme.example");
        Assert.Contains("reminder for 2025Q1 (emailed)", await PostAsync(olga, "/operator?handler=Remind", Reminder));
        Assert.Contains(
            "are due on Tuesday 22 April 2025",
            await BodyAsync("Reminder: please send your returns for 2025Q1")
        );

        // Entries 8 to 10. Acme means 1.2% in January.
        await SendAsync("Acme", 0.12m, -0.019m, 0.021m);
        await SendAsync("Birch", 0.022m, -0.018m, 0.022m);
        await SendAsync("Cedar", 0.023m, -0.017m, 0.023m);
        (await platform.TryRunAsync("remind", "Acme", "2025Q1")).AssertRefused("already had a file accepted");

        using var api = platform.CreateClient();
        var check = api.Blobs.Load((await api.DraftsAsync()).Drafts[0].Checks!).Single().Id;
        var form = WebUtility.HtmlDecode(await olga.GetStringAsync(Links.NewQuery("Acme", 8, check, "Is it right?")));
        Assert.All(["ops@acme.example", "Query 11 about submission 8", ">Is it right?</textarea>"], text =>
            Assert.Contains(text, form)
        );
        (await platform.TryRunAsync("query", "raise", "Birch", "Why?", "--check", check)).AssertRefused(
            "is about Acme"
        );
        (await platform.TryRunAsync("query", "raise", "Birch", "Why?", "--submission", "8")).AssertRefused(
            "Birch has no submission 8"
        );

        // The query is entry 11. A browser sends its line break as CR LF.
        var text = Uri.EscapeDataString(Question.ReplaceLineEndings("\r\n"));
        await PostAsync(
            olga,
            "/operator/queries/new?handler=Send",
            $"manager=Acme&submission=8&check={check}&mandate=Core (GBP)&month=2025-01&text={text}"
        );
        var email = await BodyAsync("Query 11 about submission 8");
        Assert.Contains($"about submission 8, Core (GBP), 2025-01:\n\n{Question}", email);
        Assert.Contains($"{platform.Url}/manager/queries/11", email);
        Assert.Equal(check, (string?)(await platform.JsonAsync("query", "list"))[0]!["check"]);
        foreach (var page in new[] { "/manager", "/manager/submissions/8", "/manager/queries/11" })
            Assert.Contains("Is &lt;b&gt;12%&lt;/b&gt; right?", await amy.GetStringAsync(page));
        Assert.DoesNotContain(check, await amy.GetStringAsync("/api/v1/journal"));

        // Neither another manager nor the route for decisions can put words in Acme's mouth.
        (await platform.RunAsAsync(ben, "query", "reply", "11", "It is.")).AssertRefused("There is no query 11");
        var forged = new NewDecision(new QueryReplied(11, "It is.", FromManager: true), "Acme");
        var refusal = await Assert.ThrowsAsync<Replay.RefusedException>(() =>
            api.PostAsync<Recorded>("journal", forged)
        );
        Assert.Contains("routes of their own", refusal.Message);

        await PostAsync(amy, "/manager/queries/11?handler=Reply", "text=It should be 1.2.");
        Assert.Contains("amy has answered for Acme", await BodyAsync("Query 11 has been answered"));

        var conflicting = SampleReturns.Rows(
            SampleReturns.Row("Acme", January, 0.012m),
            SampleReturns.Row("Acme", January, 0.013m)
        );
        Assert.Equal(1, (await platform.SubmitAsync("Acme", conflicting, "fix.csv")).ExitCode);
        var board = await olga.GetStringAsync("/operator");
        Assert.All(["<dt>Refused files</dt><dd>1</dd>", "Acme: fix.csv", "Refused correction", "Query 11"], text =>
            Assert.Contains(text, board)
        );

        await SendAsync("Acme", 0.012m);
        await platform.MpiAsync("query", "reply", "11", "The correction has arrived.");
        await PostAsync(olga, "/manager/queries/11?handler=Close", "note=Corrected.");
        Assert.Contains("is closed", await RefusalAsync(amy, "/manager/queries/11?handler=Reply", "text=One more."));
        Assert.Equal(
            ["question ", "answer ", "file refused", "file accepted", "question ", "closure "],
            (await platform.JsonAsync("query", "show", "11"))
                .AsArray()
                .Select(row => $"{row!["kind"]} {row["outcome"]}")
        );
        Assert.Empty((await platform.JsonAsync("query", "list")).AsArray());

        // A manager without an address still gets its query, and the record says that no email went.
        Assert.Equal(
            "no-address",
            (string?)(await platform.JsonAsync("query", "raise", "Birch", "All well?"))["email"]
        );

        // A rebuild delivers every entry again. The last email shows that all before it have left the queue.
        await platform.MpiAsync("replay", "--rebuild");
        await platform.MpiAsync("query", "raise", "Acme", "Anything else?");
        await BodyAsync("Query 18 about your returns");
        Assert.Equal(
            [
                "Query 11 about submission 8",
                "Query 11 has a new message",
                "Query 11 is closed",
                "Query 18 about your returns",
                "Reminder: please send your returns for 2025Q1",
            ],
            smtp.SubjectsFor("ops@acme.example")
                .Where(subject => subject.Split(' ')[0] is "Query" or "Reminder:")
                .Order(StringComparer.Ordinal)
        );
        Assert.Equal(["Query 11 has been answered"], smtp.SubjectsFor("operator@example.org"));

        async Task SendAsync(string manager, params decimal[] values)
        {
            var rows = values.Select((value, offset) => SampleReturns.Row(manager, January + offset, value));
            (await platform.SubmitAsync(manager, SampleReturns.Rows(rows))).AssertSucceeded();
        }

        async Task<string> BodyAsync(string subject)
        {
            await TestTimeout.UntilAsync(() => smtp.Messages.Any(IsWanted));
            return smtp.Messages.First(IsWanted).TextBody!.ReplaceLineEndings("\n");

            bool IsWanted(MimeMessage message) => message.Subject == subject;
        }
    }

    /// <returns>The page to which the form redirects.</returns>
    private static async Task<string> PostAsync(CookieClient user, string path, string fields)
    {
        using var response = await user.SubmitAsync(path, fields);
        Assert.True(response.StatusCode == HttpStatusCode.Redirect, await response.Content.ReadAsStringAsync());
        return await user.GetStringAsync(response.Headers.Location);
    }

    private static async Task<string> RefusalAsync(CookieClient user, string path, string fields)
    {
        using var response = await user.SubmitAsync(path, fields);
        Assert.Equal(HttpStatusCode.UnprocessableEntity, response.StatusCode);
        return await response.Content.ReadAsStringAsync();
    }
}
