namespace Mpi.Cli;

/// <summary><c>mpi up</c> and <c>mpi down</c>.</summary>
internal static class InstallationCommands
{
    public static Command Up()
    {
        var detach = CommandSyntax.Option<bool>("--detach", "Leaves it running in the background, until `mpi down`.");
        return new Command("up", "Starts a local installation: PostgreSQL, RabbitMQ, an SFTP server and the services.")
        {
            detach,
            Installation.DataOption,
        }.WithAction(async context =>
        {
            var installation = Installation.For(context);
            await StartAsync(installation, context);
            context.WriteResult(StatusCommand.Addresses(installation));
            if (context.Get(detach))
                return Tool.ExitSuccess;

            context.WriteStatus("Running. Ctrl-C stops it.");
            while (installation.IsRunning && !context.CancellationToken.IsCancellationRequested)
                await Task.Delay(200, CancellationToken.None);

            if (!context.CancellationToken.IsCancellationRequested)
                context.WriteStatus($"The services have stopped. Their log is in {installation.PathOf("platform")}.");
            return await StopAsync(installation, context);
        });
    }

    public static Command Down() =>
        new Command("down", "Stops a local installation. Its data stays.") { Installation.DataOption }.WithAction(
            context => StopAsync(Installation.For(context), context)
        );

    /// <summary>Starts an installation, and reports progress every five seconds.</summary>
    public static async Task StartAsync(Installation installation, CommandContext context)
    {
        context.WriteStatus($"Starting the platform in {installation.Folder}");
        var starting = installation.StartAsync(context.CancellationToken);
        for (var seconds = 5; await Task.WhenAny(starting, Task.Delay(5000)) != starting; seconds += 5)
            context.WriteStatus($"  still starting after {seconds} s");
        await starting;
    }

    private static async Task<int> StopAsync(Installation installation, CommandContext context)
    {
        await installation.StopAsync();
        context.WriteStatus($"Nothing is running now in {installation.Folder}.");
        return Tool.ExitSuccess;
    }
}
