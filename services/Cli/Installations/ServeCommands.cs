using Mpi.Hosting;

namespace Mpi.Cli;

/// <summary>The commands that run services in this process, or prepare their database schemas.</summary>
internal static class ServeCommands
{
    public static Command Serve()
    {
        var role = CommandSyntax.Argument<Role>(
            "ROLE",
            "ingestion, validation, returns, composites, risk, publication or portal."
        );
        return new Command("serve", "Runs one service, configured by environment variables.") { role }.WithAction(
            async context =>
            {
                var service = Roles.All.Single(service => service.Role == context.Get(role));
                using var telemetry = new Telemetry($"mpi-{service.Name}", Settings.FromEnvironment);
                await ServiceHost.RunAsync(service, Settings.FromEnvironment, context.CancellationToken);
                return Tool.ExitSuccess;
            }
        );
    }

    public static Command Migrate() =>
        new Command(
            "migrate",
            "Creates or upgrades the schemas, as MPI_POSTGRES_OWNER, and grants the services' roles their rights."
        ).WithAction(async context =>
        {
            await Roles.MigrateAsync(Settings.FromEnvironment, context.CancellationToken);
            context.WriteStatus("The schemas are up to date.");
            return Tool.ExitSuccess;
        });

    /// <summary>The process that <c>mpi up</c> leaves running.</summary>
    public static Command Host() =>
        new Command("host") { Hidden = true, Options = { Installation.DataOption } }.WithAction(async context =>
        {
            var installation = Installation.For(context);
            var settings = installation.Settings;
            await Roles.MigrateAsync(settings, context.CancellationToken);

            // `mpi up` starts the broker in parallel with this process. This call waits until it is ready.
            await installation.RabbitMq.StartAsync(context.CancellationToken);
            using var telemetry = new Telemetry("mpi", settings);
            await Roles.RunAsync(
                Roles.All,
                role => role == Role.Portal ? settings.With("MPI_URLS", $"{installation.PortalUrl}") : settings,
                context.CancellationToken
            );
            return Tool.ExitSuccess;
        });
}
