using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class StatusCommand
{
    public static Command Create() =>
        new Command(
            "status",
            "Shows the addresses, each service's backlog and failed messages. Exits with 1 if anything is amiss."
        ).Online(async call =>
        {
            var local = PortalClient.LocalTo(call);
            if (local is { IsRunning: false })
            {
                call.Say($"The platform in {local.Folder} is not running. Start it with `mpi up`.");
                call.Show(Sheet.Record(("running", false), ("data", local.Folder)));
                return Tool.Refused;
            }

            var status = await call.Portal.StatusAsync();
            List<string> troubles = [.. Stoppages(status), .. Troubles(status), .. Stopped(local)];
            var summary = Sheet.Record(
                ("running", true),
                ("data", local?.Folder),
                ("journal", status.Head?.Number),
                ("drafted", status.Cut),
                ("published", status.Published)
            );
            var urls = local is null ? Sheet.Record(("portal", call.Portal.Url)) : Addresses(local);
            var json = (JsonObject)summary.ToJson();
            (json["urls"], json["services"]) = (urls.ToJson(), Services(status).ToJson());
            json["troubles"] = new JsonArray([.. troubles.Select(trouble => JsonValue.Create(trouble))]);

            if (call.Format == Format.Table)
            {
                call.Show(Sheet.Record([.. summary.Columns.Zip(summary.Rows[0]), .. urls.Columns.Zip(urls.Rows[0])]));
                call.Tell("");
            }

            call.Show(Services(status), json);
            troubles.ForEach(call.Say);
            return troubles.Count == 0 ? Tool.Done : Tool.Refused;
        });

    public static Command Retry() =>
        new Command("retry", "Puts every failed message back on its queue.").Online(async call =>
            call.Show(Sheet.Record(("retried", (await call.Portal.PostAsync<Done>("retries")).Count)))
        );

    public static Sheet Addresses(Installation installation) =>
        Sheet.Record(
            ("portal", installation.PortalUrl.GetLeftPart(UriPartial.Authority)),
            ("amqp", installation.RabbitMq.Url.AbsoluteUri),
            ("amqp_subscriber", installation.RabbitMq.SubscriberUrl.AbsoluteUri),
            ("sftp", installation.Sftp.Url.OriginalString),
            ("sftp_host_key", installation.Sftp.HostKeyFingerprint),
            ("postgres", installation.Postgres.Url.AbsoluteUri)
        );

    /// <summary>What the services keep trying by themselves.</summary>
    public static IEnumerable<string> Troubles(PlatformStatus status) =>
        status.Services.SelectMany(service => service.Backlog?.Troubles ?? []);

    /// <summary>What holds up the journal until someone acts.</summary>
    public static IEnumerable<string> Stoppages(PlatformStatus status) =>
        from service in status.Services
        where service.Backlog is null || service.Failed > 0
        select service.Backlog is null
            ? $"The {CommandSyntax.Word(service.Role)} service does not answer. See its log."
            : $"The {CommandSyntax.Word(service.Role)} service has failed messages ({service.Failed}). Its log says why; then run `mpi retry`.";

    private static IEnumerable<string> Stopped(Installation? local) =>
        local is null
            ? []
            : from server in new[]
            {
                ("PostgreSQL", local.Postgres.IsRunning),
                ("RabbitMQ", local.RabbitMq.IsRunning),
                ("SFTP", local.Sftp.IsRunning),
            }
            where !server.IsRunning
            select $"The {server.Item1} server has stopped. `mpi up --detach` starts it again.";

    private static Sheet Services(PlatformStatus status) =>
        Sheet.Of(
            status.Services,
            ("service", service => service.Role),
            ("answers", service => service.Backlog is not null),
            ("waiting", service => service.Waiting),
            ("parked", service => service.Backlog?.Parked),
            ("unrelayed", service => service.Backlog?.Unrelayed),
            ("failed", service => service.Failed)
        );
}
