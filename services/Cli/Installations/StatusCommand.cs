using System.Text.Json.Nodes;
using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi status</c> and <c>mpi retry</c>.</summary>
internal static class StatusCommand
{
    public static Command Create() =>
        new Command(
            "status",
            "Shows the addresses, each service's backlog and failed messages. Exits with 1 if anything is wrong."
        ).WithPortalAction(async context =>
        {
            var local = PortalClient.LocalInstallation(context);
            if (local is { IsRunning: false })
            {
                context.WriteStatus($"The platform in {local.Folder} is not running. Start it with `mpi up`.");
                context.WriteResult(Sheet.Record(("running", false), ("data", local.Folder)));
                return Tool.ExitRefused;
            }

            var status = await context.Portal.StatusAsync();
            List<string> problems =
            [
                .. BlockingFailures(status),
                .. TransientFailures(status),
                .. StoppedServers(local),
            ];
            var summary = Sheet.Record(
                ("running", true),
                ("data", local?.Folder),
                ("journal", status.Head?.Number),
                ("drafted", status.Cut),
                ("published", status.Published)
            );
            var urls = local is null ? Sheet.Record(("portal", context.Portal.Url)) : Addresses(local);
            var json = (JsonObject)summary.ToJson();
            json["urls"] = urls.ToJson();
            json["services"] = Services(status).ToJson();
            json["troubles"] = new JsonArray([.. problems.Select(problem => JsonValue.Create(problem))]);

            if (context.Format == Format.Table)
            {
                context.WriteResult(
                    Sheet.Record([.. summary.Columns.Zip(summary.Rows[0]), .. urls.Columns.Zip(urls.Rows[0])])
                );
                context.WriteNote("");
            }

            context.WriteResult(Services(status), json);
            problems.ForEach(context.WriteStatus);
            return problems.Count == 0 ? Tool.ExitSuccess : Tool.ExitRefused;
        });

    public static Command Retry() =>
        new Command("retry", "Puts every failed message back on its queue.").WithPortalAction(async context =>
            context.WriteResult(Sheet.Record(("retried", (await context.Portal.PostAsync<Done>("retries")).Count)))
        );

    public static Sheet Addresses(Installation installation) =>
        Sheet.Record(
            ("portal", installation.PortalUrl.GetLeftPart(UriPartial.Authority)),
            ("amqp", installation.RabbitMq.Url.AbsoluteUri),
            ("amqp_subscriber", installation.RabbitMq.SubscriberUrl.AbsoluteUri),
            ("sftp", installation.Sftp.Url.OriginalString),
            ("sftp_host_key", installation.Sftp.HostKeyFingerprint),
            ("postgres", installation.Postgres.Url.AbsoluteUri),
            ("sftp_host_key_ecdsa", installation.Sftp.EcdsaHostKeyFingerprint)
        );

    /// <summary>Failures that the services retry by themselves.</summary>
    public static IEnumerable<string> TransientFailures(PlatformStatus status) =>
        status.Services.SelectMany(service => service.Backlog?.Troubles ?? []);

    /// <summary>Failures that stop journal entries from being processed until someone acts.</summary>
    public static IEnumerable<string> BlockingFailures(PlatformStatus status) =>
        from service in status.Services
        where service.Backlog is null || service.Failed > 0
        select service.Backlog is null
            ? $"The {CommandSyntax.FormatValue(service.Role)} service does not answer. See its log."
            : $"The {CommandSyntax.FormatValue(service.Role)} service has failed messages ({service.Failed}). Its log says why; then run `mpi retry`.";

    private static IEnumerable<string> StoppedServers(Installation? local)
    {
        if (local is null)
            return [];

        (string Name, bool IsRunning)[] servers =
        [
            ("PostgreSQL", local.Postgres.IsRunning),
            ("RabbitMQ", local.RabbitMq.IsRunning),
            ("SFTP", local.Sftp.IsRunning),
        ];
        return servers
            .Where(server => !server.IsRunning)
            .Select(server => $"The {server.Name} server has stopped. `mpi up --detach` starts it again.");
    }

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
