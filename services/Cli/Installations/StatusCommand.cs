using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary><c>mpi status</c>, which answers within ten seconds whatever is down.</summary>
internal static class StatusCommand
{
    private const int MaxFailuresListed = 5;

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

            PlatformStatus? status = null;
            List<string> problems = [.. StoppedServers(local)];
            try
            {
                status = await context.Portal.StatusAsync();
                problems.AddRange([.. BlockingFailures(status), .. TransientFailures(status)]);
            }
            catch (RefusedException e) when (PortalClient.IsOutage(e))
            {
                problems.Add(e.Message);
            }

            var summary = Sheet.Record(
                ("running", true),
                ("data", local?.Folder),
                ("journal", status?.Head?.Number),
                ("drafted", status?.Cut),
                ("published", status?.Published)
            );
            var urls = local is null ? Sheet.Record(("portal", context.Portal.Url)) : Addresses(local);
            var json = (JsonObject)summary.ToJson();
            json["urls"] = urls.ToJson();
            json["services"] = Services(status).ToJson();
            json["troubles"] = new JsonArray([.. problems.Select(problem => JsonValue.Create(problem))]);
            var notices = status?.Services.SelectMany(service => service.Backlog?.Notices ?? []).ToList() ?? [];
            json["notices"] = new JsonArray([.. notices.Select(notice => JsonValue.Create(notice))]);

            if (context.Format == Format.Table)
            {
                context.WriteResult(
                    Sheet.Record([.. summary.Columns.Zip(summary.Rows[0]), .. urls.Columns.Zip(urls.Rows[0])])
                );
                context.WriteNote("");
            }

            context.WriteResult(Services(status), json);
            notices.ForEach(context.WriteStatus);
            problems.ForEach(context.WriteStatus);
            return problems.Count == 0 ? Tool.ExitSuccess : Tool.ExitRefused;
        });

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
    public static IEnumerable<string> BlockingFailures(PlatformStatus status)
    {
        // Without the broker no service can answer, so naming each of them would hide the cause.
        if (status.Services.TrueForAll(service => service is { Waiting: null, Backlog: null }))
        {
            yield return "RabbitMQ does not answer the portal, so no service can be reached.";
            yield break;
        }

        foreach (var service in status.Services)
        {
            var name = CommandSyntax.FormatValue(service.Role);
            if (service.Backlog is null)
                yield return $"The {name} service does not answer. See its log.";
            else if (service.Failed > 0)
                yield return $"The {name} service has failed messages ({service.Failed}). See `mpi failures`.";

            foreach (var failure in service.Backlog?.FailedEntries?.Take(MaxFailuresListed) ?? [])
                yield return $"Entry {failure.Entry} of {failure.Manager ?? "the platform"} is stuck in {name}: {failure.Error}";
        }
    }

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

    private static Sheet Services(PlatformStatus? status) =>
        Sheet.Of(
            status?.Services ?? [],
            ("service", service => service.Role),
            ("answers", service => service.Backlog is not null),
            ("waiting", service => service.Waiting),
            ("parked", service => service.Backlog?.Parked),
            ("unrelayed", service => service.Backlog?.Unrelayed),
            ("failed", service => service.Failed)
        );
}
