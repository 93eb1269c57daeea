namespace Mpi.Cli;

internal static class InstallationCommands
{
    public static Command Up()
    {
        var detach = CommandSyntax.Option<bool>("--detach", "Leaves it running in the background, until `mpi down`.");
        return new Command("up", "Starts a local installation: PostgreSQL, RabbitMQ, an SFTP server and the services.")
        {
            detach,
            Installation.Data,
        }.Does(async call =>
        {
            var installation = Installation.For(call);
            await StartAsync(installation, call);
            call.Show(StatusCommand.Addresses(installation));
            if (call.Get(detach))
                return Tool.Done;

            call.Say("Running. Ctrl-C stops it.");
            while (installation.IsRunning && !call.Cancellation.IsCancellationRequested)
                await Task.Delay(200, CancellationToken.None);

            if (!call.Cancellation.IsCancellationRequested)
                call.Say($"The services have stopped. Their log is in {installation.PathOf("platform")}.");
            return await StopAsync(installation, call);
        });
    }

    public static Command Down() =>
        new Command("down", "Stops a local installation. Its data stays.") { Installation.Data }.Does(call =>
            StopAsync(Installation.For(call), call)
        );

    public static async Task StartAsync(Installation installation, CommandContext call)
    {
        call.Say($"Starting the platform in {installation.Folder}");
        var starting = installation.StartAsync(call.Cancellation);
        for (var seconds = 5; await Task.WhenAny(starting, Task.Delay(5000)) != starting; seconds += 5)
            call.Say($"  still starting after {seconds} s");
        await starting;
    }

    private static async Task<int> StopAsync(Installation installation, CommandContext call)
    {
        await installation.StopAsync();
        call.Say($"Nothing is running now in {installation.Folder}.");
        return Tool.Done;
    }
}
