using System.Diagnostics;
using Polly;
using Polly.Retry;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>
/// A background server process that keeps running after this program exits. <c>NAME.pid</c> identifies the process, and
/// <c>NAME.log</c> holds its output.
/// </summary>
/// <param name="stopSignal">The signal that makes this server shut down promptly and cleanly.</param>
internal sealed class Daemon(string title, ServerFolder folder, string name, string stopSignal = "TERM")
{
    private static readonly TimeSpan StartTimeout = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    // A launch is retried for two reasons. Another program may take a port after it is chosen and before the server
    // binds it, and the child processes of a crashed server take a moment to exit.
    private static readonly ResiliencePipeline LaunchRetry = new ResiliencePipelineBuilder()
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

    /// <summary>
    /// Launches the server unless it is running, and waits until it is ready. A failed launch leaves no process behind.
    /// </summary>
    /// <param name="configure">
    /// Chooses ports, writes settings, and returns the command that runs the server in the foreground.
    /// </param>
    public async Task StartAsync(
        Func<Command> configure,
        Func<CancellationToken, Task<bool>> isReady,
        CancellationToken cancellationToken
    )
    {
        if (IsRunning && await WaitUntilReadyAsync(isReady, cancellationToken))
            return;

        await LaunchRetry.ExecuteAsync(
            async token =>
            {
                try
                {
                    await LaunchAsync(configure());
                    if (!await WaitUntilReadyAsync(isReady, token))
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
            // List the child processes first, because they cannot be traced to the server after it has exited.
            var descendants = await server.DescendantsAsync();
            await TerminateAsync([server], stopSignal, cancellationToken);
            await TerminateAsync(descendants, "TERM", cancellationToken);
        }

        File.Delete(folder.PathOf(pidFile));
    }

    /// <summary>Creates an exception whose message ends with the last lines of the server's log.</summary>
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

    /// <remarks>It cannot be cancelled, because that could leave a running process with no pid file.</remarks>
    private async Task LaunchAsync(Command server)
    {
        // A separate session keeps the terminal's Ctrl-C and hang-up signals from reaching the server. macOS has no
        // setsid, so a separate process group is used there.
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

    /// <summary>Returns true once the server is ready, or false if its process exits first.</summary>
    private async Task<bool> WaitUntilReadyAsync(
        Func<CancellationToken, Task<bool>> isReady,
        CancellationToken cancellationToken
    )
    {
        var waited = Stopwatch.StartNew();
        while (IsRunning)
        {
            if (await isReady(cancellationToken))
                return true;
            if (waited.Elapsed > StartTimeout)
                throw Failure($"did not answer within {StartTimeout.TotalMinutes} minutes", new TimeoutException());

            await Task.Delay(PollInterval, cancellationToken);
        }

        return false;
    }

    /// <summary>Signals the processes until they exit, and kills any that outlast <see cref="StopTimeout"/>.</summary>
    private async Task TerminateAsync(
        IReadOnlyList<ProcessIdentity> processes,
        string signal,
        CancellationToken cancellationToken
    )
    {
        var waited = Stopwatch.StartNew();
        var nextSignal = TimeSpan.Zero;
        while (processes.FirstOrDefault(process => process.IsAlive) is { } survivor)
        {
            if (waited.Elapsed > 2 * StopTimeout)
                throw Failure($"would not stop: process {survivor.Id} is still running");

            // The signal is repeated, because a server that has only just been launched may not be handling signals
            // yet.
            if (waited.Elapsed >= nextSignal)
            {
                await Task.WhenAll(
                    processes.Select(process => process.SignalAsync(waited.Elapsed > StopTimeout ? "KILL" : signal))
                );
                nextSignal += TimeSpan.FromSeconds(2);
            }

            await Task.Delay(PollInterval, cancellationToken);
        }
    }
}
