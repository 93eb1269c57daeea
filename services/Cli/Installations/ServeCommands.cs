using Mpi.Hosting;

namespace Mpi.Cli;

internal static class ServeCommands
{
    public static Command Serve()
    {
        var role = CommandSyntax.Argument<Role>(
            "ROLE",
            "ingestion, validation, returns, composites, risk, publication or portal."
        );
        return new Command("serve", "Runs one service, configured by environment variables.") { role }.Does(
            async call =>
            {
                var service = Roles.All.Single(service => service.Role == call.Get(role));
                using var telemetry = new Telemetry($"mpi-{service.Name}", Settings.FromEnvironment);
                await ServiceHost.RunAsync(service, Settings.FromEnvironment, call.Cancellation);
                return Tool.Done;
            }
        );
    }

    public static Command Migrate() =>
        new Command(
            "migrate",
            "Creates or upgrades the schemas, as MPI_POSTGRES_OWNER, for the role in MPI_POSTGRES."
        ).Does(async call =>
        {
            await Roles.MigrateAsync(Settings.FromEnvironment, call.Cancellation);
            call.Say("The schemas are up to date.");
            return Tool.Done;
        });

    /// <summary>The process that <c>mpi up</c> leaves running.</summary>
    public static Command Host() =>
        new Command("host") { Hidden = true, Options = { Installation.Data } }.Does(async call =>
        {
            var installation = Installation.For(call);
            var settings = installation.Settings;
            await Roles.MigrateAsync(settings, call.Cancellation);

            // The broker has been starting meanwhile. This waits for it.
            await installation.RabbitMq.StartAsync(call.Cancellation);
            using var telemetry = new Telemetry("mpi", settings);
            await Roles.RunAsync(
                Roles.All,
                role => role == Role.Portal ? settings.With("MPI_URLS", $"{installation.PortalUrl}") : settings,
                call.Cancellation
            );
            return Tool.Done;
        });
}
