using System.Diagnostics;
using CliWrap;
using Polly;
using Polly.Retry;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>A server process that outlives us. <c>NAME.pid</c> says which process it is, and <c>NAME.log</c> holds its output.</summary>
/// <param name="stopSignal">The signal that this program takes as a request for a prompt, clean shutdown.</param>
internal sealed class Daemon(string title, ServerFolder folder, string name, string stopSignal = "TERM")
{
    private static readonly TimeSpan StartPatience = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    // Another program may take a port between our choosing it and the server binding it, and the children of a crashed
    // server take a moment to go.
    private static readonly ResiliencePipeline Relaunch = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                ShouldHandle = new PredicateBuilder().Handle<ServerException>(e =>
                    e.InnerException is not TimeoutException
                ),
                MaxRetryAttempts = 2,
                Delay = TimeSpan.FromMilliseconds(500),
            }
        )
        .Build();

    private readonly string pidFile = $"{name}.pid";
    private readonly string logPath = folder.PathOf($"{name}.log");

    public bool IsRunning => Process is { IsAlive: true };

    private ProcessIdentity? Process =>
        File.Exists(folder.PathOf(pidFile)) ? ProcessIdentity.Parse(folder.Read(pidFile)) : null;

    /// <summary>Launches the server unless it is running, and waits until it answers. A failed launch leaves no process.</summary>
    /// <param name="configure">Chooses ports, writes settings, and gives the command that runs the server in the foreground.</param>
    public async Task StartAsync(
        Func<Command> configure,
        Func<CancellationToken, Task<bool>> answers,
        CancellationToken cancellationToken
    )
    {
        if (IsRunning && await AnswersBeforeItEndsAsync(answers, cancellationToken))
            return;

        await Relaunch.ExecuteAsync(
            async token =>
            {
                try
                {
                    await LaunchAsync(configure());
                    if (!await AnswersBeforeItEndsAsync(answers, token))
                        throw Failure("stopped while it was starting");
                }
                catch
                {
                    await StopAsync(CancellationToken.None);
                    throw;
                }
            },
            cancellationToken
        );
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        if (Process is { IsAlive: true } server)
        {
            // Listed first, because they cannot be traced to the server once it has gone.
            var descendants = await server.DescendantsAsync();
            await EndAsync([server], stopSignal, cancellationToken);
            await EndAsync(descendants, "TERM", cancellationToken);
        }

        File.Delete(folder.PathOf(pidFile));
    }

    public ServerException Failure(string what, Exception? cause = null)
    {
        var lastLines = File.Exists(logPath)
            ? File.ReadLines(logPath).Where(line => line.Trim() != "").TakeLast(15)
            : [];
        return new ServerException(
            string.Join("\n  ", lastLines.Prepend($"{title} {what}. Its log, {logPath}, ends:")),
            cause
        );
    }

    /// <remarks>Cannot be cancelled, since that could leave a process of which there is no record.</remarks>
    private async Task LaunchAsync(Command server)
    {
        // A session of its own keeps the terminal's Ctrl-C and hang-up away. macOS has no setsid; a process group does there.
        var detach = OperatingSystem.IsLinux() ? "setsid" : "set -m; nohup";
        var shell = Programs.Command(
            "sh",
            "-c",
            $"""{detach} "$@" </dev/null >>"$0" 2>&1 & echo $!""",
            logPath,
            server.TargetFilePath
        );
        var id = await shell
            .WithArguments($"{shell.Arguments} {server.Arguments}")
            .WithEnvironmentVariables(server.EnvironmentVariables)
            .WithWorkingDirectory(server.WorkingDirPath)
            .RunAsync($"launch {title}", CancellationToken.None);

        folder.Write(pidFile, $"{ProcessIdentity.Of(int.Parse(id))}");
    }

    private async Task<bool> AnswersBeforeItEndsAsync(
        Func<CancellationToken, Task<bool>> answers,
        CancellationToken cancellationToken
    )
    {
        var waited = Stopwatch.StartNew();
        while (IsRunning)
        {
            if (await answers(cancellationToken))
                return true;
            if (waited.Elapsed > StartPatience)
                throw Failure($"did not answer within {StartPatience.TotalMinutes} minutes", new TimeoutException());

            await Task.Delay(PollInterval, cancellationToken);
        }

        return false;
    }

    private async Task EndAsync(
        IReadOnlyList<ProcessIdentity> processes,
        string signal,
        CancellationToken cancellationToken
    )
    {
        var waited = Stopwatch.StartNew();
        var nextSignal = TimeSpan.Zero;
        while (processes.FirstOrDefault(process => process.IsAlive) is { } survivor)
        {
            if (waited.Elapsed > 2 * StopPatience)
                throw Failure($"would not stop: process {survivor.Id} is still running");

            // Repeated, because a server that has only just been launched may not be listening for signals yet.
            if (waited.Elapsed >= nextSignal)
            {
                await Task.WhenAll(
                    processes.Select(process => process.SignalAsync(waited.Elapsed > StopPatience ? "KILL" : signal))
                );
                nextSignal += TimeSpan.FromSeconds(2);
            }

            await Task.Delay(PollInterval, cancellationToken);
        }
    }
}
