using System.Diagnostics;
using System.Text;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;
using Renci.SshNet.Common;

namespace Mpi.EndToEndTests;

/// <summary>Tests files that managers upload to the SFTP drop folder.</summary>
public sealed class DropTests(SharedServers servers)
{
    [Fact]
    public async Task Files_dropped_by_SFTP_reach_a_plain_subscriber_as_an_index()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await using var subscriber = await Subscriber.ConnectAsync(servers.Amqp, TestTimeout.Token);
        foreach (var (index, manager) in SampleReturns.Managers.Index())
        {
            using var sender = await SftpManager.RegisterAsync(platform, manager);
            sender.Send("2024Q4.csv", SampleReturns.TakeOn(manager));
            var (name, text) = await sender.ReceiptAsync(2 * (index + 1));
            Assert.EndsWith("-2024Q4.csv.accepted.txt", name);
            Assert.Contains("read as fractions", text);
            Assert.Contains("[under-five-years]", text);
            Assert.False(sender.Sftp.Exists("2024Q4.csv"));
        }

        await TestTimeout.UntilAsync(async () => (long)(await platform.JsonAsync("status"))["drafted"]! == 6);
        await platform.ApproveAsync();

        var body = Encoding.UTF8.GetString(await subscriber.Bodies.ReadAsync(TestTimeout.Token));
        var release = JsonNode.Parse(body)!;
        var medium = release["indices"]!
            .AsArray()
            .Single(index => $"{index!["currency"]} {index["category"]}" == "GBP MEDIUM")!;
        Assert.Equal(("2024Q4-v1", 1), ((string?)release["releaseId"], (int)release["version"]!));
        Assert.Equal(9, release["indices"]!.AsArray().Count);
        Assert.Equal(0.022, (double)medium["months"]![0]!["return"]!);
        Assert.Equal(100 * Math.Pow(1.022 * 0.982, 18), (double)medium["months"]![35]!["level"]!, 9);
        Assert.All(SampleReturns.Managers, manager => Assert.DoesNotContain(manager, body));

        await platform.MpiAsync("findings", "2", "--original", platform.PathOf("original"));
        Assert.Equal(SampleReturns.TakeOn("Acme"), await File.ReadAllBytesAsync(platform.PathOf("original")));
        Assert.Equal(
            ["submission-arrived", "submission-judged"],
            await Sql.ColumnAsync(
                platform.OwnerConnectionString,
                "select type from ingestion.mt_events where stream_id = 'submission-2' order by version"
            )
        );
    }

    [Fact]
    public async Task A_manager_is_known_by_its_folder_and_reaches_no_other()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var acme = await SftpManager.RegisterAsync(platform, "Acme");
        using var birch = await SftpManager.RegisterAsync(platform, "Birch");

        acme.Send("forged.csv", SampleReturns.TakeOn("Birch"));
        var (name, text) = await acme.ReceiptAsync(3);

        Assert.EndsWith(".refused.txt", name);
        Assert.Contains("line 2, Manager: The row is for \"Birch\", but the file is from \"Acme\".", text);
        Assert.ThrowsAny<SshException>(() => birch.Sftp.ReadAllText($"../Acme/receipts/{name}"));
        Assert.ThrowsAny<SshException>(() =>
            birch.Sftp.ReadAllText(platform.PathOf($"drop/managers/Acme/receipts/{name}"))
        );
        Assert.ThrowsAny<SshException>(() => birch.Send("../Acme/planted.csv", SampleReturns.TakeOn("Acme")));
    }

    [Fact]
    public async Task Unfinished_uploads_wait_links_are_not_followed_and_neither_holds_up_another_manager()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var acme = await SftpManager.RegisterAsync(platform, "Acme");
        using var birch = await SftpManager.RegisterAsync(platform, "Birch");
        var (whole, zip) = (SampleReturns.TakeOn("Acme"), ZipFiles.Of(SampleReturns.TakeOn("Acme"), null));
        await File.WriteAllBytesAsync(platform.PathOf("outside.csv"), whole);
        File.CreateSymbolicLink(platform.PathOf("drop/managers/Acme/link.csv"), platform.PathOf("outside.csv"));
        acme.Send("temporary.csv.filepart", whole);
        acme.Send("cut.zip", zip[..^30]);
        acme.Send("vouched.csv.sha256", ChecksumFile.For("vouched.csv", whole));
        acme.Send("vouched.csv", whole[..^41]);

        // Each of Birch's files waits for one quiet period, so after the second, Acme's files have been ignored for
        // longer than a quiet period.
        birch.Send("noise.csv", [.. Enumerable.Range(0, 5000).Select(value => (byte)(value * 37))]);
        Assert.EndsWith(".refused.txt", (await birch.ReceiptAsync(3)).Name);
        birch.Send("returns.csv", SampleReturns.TakeOn("Birch"));
        Assert.EndsWith(".accepted.txt", (await birch.ReceiptAsync(4)).Name);

        acme.Send("vouched.csv", whole);
        Assert.Equal("000005-vouched.csv.accepted.txt", (await acme.ReceiptAsync(5)).Name);
        Assert.Equal(5, (long)(await platform.JsonAsync("status"))["journal"]!);
        Assert.True(
            acme.Sftp.Exists("cut.zip")
                && acme.Sftp.Exists("temporary.csv.filepart")
                && File.Exists(platform.PathOf("outside.csv"))
        );
    }

    [Fact]
    public async Task A_file_that_is_still_open_waits_however_long_it_stalls()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var acme = await SftpManager.RegisterAsync(platform, "Acme");
        using var birch = await SftpManager.RegisterAsync(platform, "Birch");
        var whole = SampleReturns.TakeOn("Acme");

        using (var upload = acme.Sftp.Create("slow.csv"))
        {
            upload.Write(whole.AsSpan(0, 1000));
            upload.Flush();
            birch.Send("first.csv", SampleReturns.TakeOn("Birch"));
            await birch.ReceiptAsync(3);
            birch.Send("second.csv", SampleReturns.TakeOn("Birch"));
            Assert.EndsWith(".unchanged.txt", (await birch.ReceiptAsync(4)).Name);
            upload.Write(whole.AsSpan(1000));
        }

        Assert.Contains($"SHA-256     {BlobStore.HashOf(whole)}", (await acme.ReceiptAsync(5)).Text);
    }

    [Fact]
    public async Task An_encrypted_ZIP_opens_with_the_stored_password_and_replays_after_it_changes()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var acme = await SftpManager.RegisterAsync(platform, "Acme", "--zip-password", "first password");

        acme.Send("wrong.zip", ZipFiles.Of(SampleReturns.TakeOn("Acme"), "another password"));
        Assert.Contains("password", (await acme.ReceiptAsync(2)).Text);
        acme.Send("right.zip", ZipFiles.Of(SampleReturns.TakeOn("Acme"), "first password"));
        Assert.Contains("opened with your password", (await acme.ReceiptAsync(3)).Text);
        Assert.DoesNotContain(
            "first password",
            (
                await Sql.ColumnAsync(platform.OwnerConnectionString, "select data from ingestion.mt_doc_contact")
            ).Single()
        );

        await platform.MpiAsync("manager", "contact", "Acme", "--zip-password", "second password");
        await platform.MpiAsync("replay");
        Assert.Equal(36, (await platform.JsonAsync("export", "returns")).AsArray().Count);
    }

    [Fact]
    public async Task One_trace_runs_from_the_drop_to_the_draft()
    {
        var (spans, metrics) = (new System.Collections.Concurrent.ConcurrentBag<Activity>(), new List<Metric>());
        await using var platform = await TestPlatform.PrepareAsync(servers);
        using var telemetry = new Telemetry("test", platform.Settings);
        using var listener = new ActivityListener { ShouldListenTo = _ => true, ActivityStopped = spans.Add };
        ActivitySource.AddActivityListener(listener);
        using var meters = Sdk.CreateMeterProviderBuilder()
            .AddMeter(Telemetry.Name)
            .AddInMemoryExporter(metrics)
            .Build();
        await platform.StartAsync();
        using var acme = await SftpManager.RegisterAsync(platform, "Acme");

        acme.Send("returns.csv", SampleReturns.TakeOn("Acme"));
        await TestTimeout.UntilAsync(() =>
            spans.Any(span => span.DisplayName == "publication decide" && Equals(span.GetTagItem("mpi.entry"), 2L))
        );

        var trace = spans.Single(span => span.DisplayName == "ingestion receive").TraceId;
        Assert.Equal(
            ["validation decide", "returns decide", "composites decide", "risk decide", "publication decide"],
            spans
                .Where(span => span.TraceId == trace && span.DisplayName.EndsWith(" decide", StringComparison.Ordinal))
                .OrderBy(span => span.StartTimeUtc)
                .Select(span => span.DisplayName)
        );
        Assert.Contains(spans, span => span.TraceId == trace && span.Source.Name == "Npgsql");
        Assert.Contains(spans, span => span.TraceId == trace && span.Source.Name == "MassTransit");

        meters.ForceFlush();
        Assert.Superset(
            new HashSet<string> { "mpi.submissions", "mpi.decision.duration" },
            metrics.Select(metric => metric.Name).ToHashSet()
        );
    }
}
