using System.Collections.Immutable;
using System.Text;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Mpi.Ingestion.Host;
using Mpi.Storage;
using Npgsql;
using RabbitMQ.Client;

namespace Mpi.EndToEndTests;

/// <summary>Tests the operator's ways out of a stuck entry, and the checks that find damage.</summary>
public sealed class RecoveryTests(SharedServers servers)
{
    private static readonly Month March = new(2024, 3);

    [Fact]
    public async Task An_entry_stuck_on_a_damaged_file_is_named_and_abandoned_and_the_file_is_repaired_by_sending_it()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        using var portal = platform.CreateClient();
        await StoredContent.DamageAsync(platform, BlobStore.HashOf(SampleReturns.TakeOn("Acme")));
        await portal.PostAsync<Recorded>("journal", new NewDecision(new RecalculationRequested(), "Acme", "A trial"));
        await portal.PostAsync<Recorded>(
            "submissions?manager=Birch&name=fix.csv",
            SampleReturns.Rows(SampleReturns.Row("Birch", March, 0.028m))
        );

        await platform.UntilStatusSaysAsync("Entry 7 of Acme is stuck in validation");
        var failure = Assert.Single((await platform.JsonAsync("failures")).AsArray())!;
        Assert.Equal(
            "7 Acme returns.csv validation failed",
            $"{failure["entry"]} {failure["manager"]} {failure["file"]} {failure["stage"]} {failure["kind"]}"
        );
        Assert.Contains("(entry 4) is damaged", (string?)failure["error"]);
        Assert.Contains("they include 6 of its 8 entries", (await platform.TryRunAsync("drafts")).Error);
        using var browser = new CookieClient(platform.Url, TestPlatform.AnnToken);
        Assert.Contains("they include 6 of its 8 entries", await browser.GetStringAsync("/operator"));
        Assert.Contains("Abandon entry 7", await browser.GetStringAsync("/operator/failures"));
        (await platform.TryRunAsync("failures", "discard", "validation-7", "--reason", "No")).AssertRefused(
            "abandon its entry"
        );
        (await platform.TryRunAsync("abandon", "4", "--reason", "No")).AssertRefused("is part of 2024Q4-v1");

        (
            await platform.RunAsAsync(platform.BobToken, "abandon", "7", "--reason", "The file is damaged")
        ).AssertSucceeded();

        var draft = await platform.DraftAsync();
        Assert.Contains(
            "Abandoned entry 7 (Recalculated all history), by bob",
            await platform.MpiAsync("drafts", draft)
        );
        (await platform.RunAsAsync(platform.BobToken, "approve", draft)).AssertRefused("someone else must approve");
        await platform.MpiAsync("approve", draft);

        // Birch's March goes from 2.2% to 2.8%, which is 0.2% in a mean of three.
        Assert.Equal(0.024, (await platform.ReturnsAsync())["2024-03"]);
        (await platform.TryRunAsync("replay", "--verify")).AssertRefused("submission 4 (returns.csv, from Acme)");
        (await platform.SubmitAsync("Acme", SampleReturns.TakeOn("Acme"))).AssertSucceeded();
        await platform.MpiAsync("replay", "--verify");
        await platform.MpiAsync("status");
    }

    [Fact]
    public async Task An_entry_stuck_at_a_later_stage_is_abandoned_and_the_files_behind_it_count()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        using var portal = platform.CreateClient();

        // Risk fails on any entry that gives it a new result to store.
        await Sql.ExecuteAsync(platform.OwnerConnectionString, "revoke insert on blobs.pieces from mpi_risk");
        foreach (var (name, month) in new[] { ("poison.csv", March), ("sound.csv", March + 2) })
            await portal.PostAsync<Recorded>(
                $"submissions?manager=Acme&name={name}",
                SampleReturns.Rows(SampleReturns.Row("Acme", month, 0.027m))
            );

        await platform.UntilStatusSaysAsync("Entry 7 of Acme is stuck in risk");
        await portal.PostAsync<Recorded>(
            "journal",
            new NewDecision(new EntryAbandoned(7), Reason: "It cannot be processed")
        );

        // Risk passes over both files, and next needs to store something when the abandonment recalculates Acme.
        await platform.UntilStatusSaysAsync("Entry 9 of Acme is stuck in risk");
        await Sql.ExecuteAsync(platform.OwnerConnectionString, "grant insert on blobs.pieces to mpi_risk");
        await platform.MpiAsync("failures", "retry", "risk-9");
        await TestTimeout.UntilAsync(async () => (await portal.DraftsAsync()).Cut == 9);
        await platform.ApproveAsync();

        var returns = await platform.ReturnsAsync();
        Assert.Equal((0.022, 0.024), (returns["2024-03"], returns["2024-05"]));
        Assert.Contains("abandoned this file", await platform.MpiAsync("findings", "7"));
        await platform.MpiAsync("replay", "--verify");
    }

    [Fact]
    [Trait("Servers", "Compose")]
    public async Task Unreadable_and_skipped_messages_are_listed_and_discarded_on_the_record()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        var properties = new BasicProperties { ContentType = "application/vnd.masstransit+json", Persistent = true };
        await new Broker(platform.Settings).WithChannelAsync(
            async channel =>
            {
                var unknown =
                    """{"messageType":["urn:message:Old:Renamed"],"message":{},"sentTime":"2025-01-02T03:04:05Z"}""";
                await channel.BasicPublishAsync("mpi.risk", "", mandatory: true, properties, "not JSON"u8.ToArray());
                await channel.BasicPublishAsync(
                    "mpi.returns",
                    "",
                    mandatory: true,
                    properties,
                    Encoding.UTF8.GetBytes(unknown)
                );
                return true;
            },
            TestTimeout.Token
        );

        await platform.UntilStatusSaysAsync("The risk service has failed messages (1)");
        await platform.UntilStatusSaysAsync("The returns service has failed messages (1)");
        var failures = (await platform.JsonAsync("failures")).AsArray();
        Assert.Equal(["returns skipped", "risk unreadable"], failures.Select(row => $"{row!["stage"]} {row["kind"]}"));
        Assert.All(failures, row => Assert.NotNull(row!["at"]));

        foreach (var id in failures.Select(row => (string)row!["id"]!))
            await platform.MpiAsync("failures", "discard", id, "--reason", "Sent by mistake");

        await platform.UntilStatusIsCleanAsync();
        using var portal = platform.CreateClient();
        await TestTimeout.UntilAsync(async () => (await portal.JournalAsync()).Count == 2);
        var discarded = (MessageDiscarded)(await portal.JournalAsync())[1].Entry.Input;
        Assert.Equal("not JSON"u8.ToArray(), portal.Blobs.Get(discarded.Content));
    }

    [Fact]
    public async Task The_background_check_finds_damage_and_altered_read_models_and_repairs_clear_them()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_CHECK_SECONDS"] = "1";
        await (await platform.StartAsync()).TakeOnAsync();
        await platform.ApproveAsync();
        using var portal = platform.CreateClient();
        var journal = await portal.JournalAsync();

        await StoredContent.DamageAsync(platform, BlobStore.HashOf(SampleReturns.TakeOn("Acme")));
        await StoredContent.DamageAsync(platform, journal[4].Verdicts![0].Batches.Values.First());
        await platform.UntilStatusSaysAsync("The file of submission 4 (returns.csv, from Acme) is damaged");
        await platform.UntilStatusSaysAsync("A calculated result of Birch is damaged");
        var copy = platform.PathOf("copy.csv");
        await File.WriteAllTextAsync(copy, "another file");
        (await platform.TryRunAsync("repair", copy)).AssertRefused("not a copy of any file");
        await File.WriteAllBytesAsync(copy, SampleReturns.TakeOn("Acme"));
        await platform.MpiAsync("repair", copy);
        await platform.MpiAsync("repair");
        Assert.Equal(6, (await portal.JournalAsync()).Count);
        await platform.UntilStatusIsCleanAsync();

        var (birch, cedar) = (journal[4].Contribution!.Returns.Hash, journal[5].Contribution!.Returns.Hash);
        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            $"update portal.mt_doc_contribution set data = replace(data::text, '{cedar}', '{birch}')::jsonb where id = 6"
        );
        await platform.UntilStatusSaysAsync("does not give the figures of 2024Q4-v1");
        await platform.MpiAsync("replay", "--rebuild");
        await platform.UntilStatusIsCleanAsync();
    }

    [Fact]
    public async Task Status_names_the_server_that_is_down_and_a_decision_is_refused_when_it_cannot_be_checked()
    {
        using var database = new TcpProxy(() =>
            new NpgsqlConnectionStringBuilder(servers.OwnerConnectionFor("any")).Port
        );
        using var bus = new TcpProxy(() => servers.Amqp.Port);
        await using var platform = await TestPlatform.PrepareAsync(servers);
        var portalDatabase = Settings.PostgresSettingOf(Role.Portal);
        platform.Variables[portalDatabase] = new NpgsqlConnectionStringBuilder(platform.Variables[portalDatabase])
        {
            Port = database.Port,
        }.ToString();
        platform.Variables["MPI_AMQP"] = new UriBuilder(servers.Amqp) { Port = bus.Port }
            .Uri
            .AbsoluteUri;
        await platform.StartAsync();
        await platform.MpiAsync("manager", "add", "Acme");

        await platform.StopAsync(Role.Publication);
        var exclusion = await platform.TryRunAsync(
            "mandate",
            "exclude",
            "Acme",
            "Misspelt",
            "GBP",
            "2024Q4",
            "--reason",
            "A trial"
        );
        exclusion.AssertRefused("cannot be checked");

        database.IsDown = true;
        database.Cut();
        (await platform.TryRunAsync("status")).AssertRefused("PostgreSQL does not answer");
        database.IsDown = false;

        bus.IsDown = true;
        bus.Cut();
        (await platform.TryRunAsync("status")).AssertRefused("RabbitMQ does not answer");
        bus.IsDown = false;
    }

    [Fact]
    public async Task A_frozen_leader_loses_its_work_to_another_replica()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        var folder = new ServerFolder(platform.PathOf(""));
        var leader = new Daemon("The leader", folder, "leader", stopSignal: "KILL");
        await leader.ServeAsync("ingestion", new(platform.Variables) { ["MPI_FAILOVER_SECONDS"] = "4" });
        try
        {
            var dropLock = $"""
                select pid from pg_locks join pg_database on pg_database.oid = database
                where datname = current_database() and locktype = 'advisory'
                    and objid::bigint = hashtext('{DropWatcher.LockName}')::bigint & 4294967295
                """;
            await TestTimeout.UntilAsync(async () =>
                await Sql.ColumnAsync(platform.OwnerConnectionString, dropLock) is [_]
            );
            await platform.StartAsync();
            using var acme = await SftpManager.RegisterAsync(platform, "Acme");

            await ProcessIdentity.Parse(folder.Read("leader.pid"))!.SignalAsync("STOP");
            acme.Send("returns.csv", SampleReturns.TakeOn("Acme"));

            const string Files = "select stream_id from ingestion.mt_events where type = 'submission-arrived'";
            await TestTimeout.UntilAsync(async () =>
                await Sql.ColumnAsync(platform.OwnerConnectionString, Files) is [_]
            );
            Assert.Equal(["submission-2"], await Sql.ColumnAsync(platform.OwnerConnectionString, Files));
        }
        finally
        {
            await leader.StopAsync(default);
        }
    }

    [Fact]
    public async Task A_refill_that_fails_at_first_is_asked_for_again_and_an_earlier_refusal_stands()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.TakeOnAsync();
        const string Results = "select version from ingestion.mt_events where type = 'submission-judged'";
        await TestTimeout.UntilAsync(async () =>
            await Sql.ColumnAsync(platform.OwnerConnectionString, Results) is { Count: 3 }
        );
        await platform.StopAsync(Role.Validation);

        // Cedar's file is made to look as if an earlier engine had been unable to read it.
        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            """
            update ingestion.mt_events set data = jsonb_set(data, '{verdict}', data -> 'verdict' || '{"outcome":"refused","engine":"1.0.0"}')
            where stream_id = 'submission-6' and type = 'submission-judged';
            drop schema validation cascade;
            """
        );
        await Roles.MigrateAsync(platform.Settings, TestTimeout.Token);
        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            "revoke select on ingestion.mt_events from mpi_ingestion"
        );

        platform.StartWithoutWaiting();
        await TestTimeout.UntilAsync(async () => await ValidationTroublesAsync(platform) is { Count: > 0 });
        await Roles.MigrateAsync(platform.Settings, TestTimeout.Token);

        const string Outcomes = """
            select data #>> '{result,verdicts,0,outcome}' from validation.mt_events
            where data #>> '{entry,input,kind}' = 'file-sent' order by stream_id
            """;
        await TestTimeout.UntilAsync(async () =>
            await Sql.ColumnAsync(platform.OwnerConnectionString, Outcomes) is { Count: 3 }
        );
        Assert.Equal(
            ["accepted", "accepted", "refused"],
            await Sql.ColumnAsync(platform.OwnerConnectionString, Outcomes)
        );
    }

    private static async Task<ImmutableList<string>?> ValidationTroublesAsync(TestPlatform platform)
    {
        using var portal = platform.CreateClient();
        return (await portal.StatusAsync())
            .Services.Single(service => service.Role == Role.Validation)
            .Backlog?.Troubles;
    }
}
