using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Mpi.Hosting;

/// <summary>Work that is looked for at intervals. A failed round is logged, and the next one tries again.</summary>
internal abstract partial class PollingWorker(TimeSpan interval, ILogger logger) : BackgroundService
{
    private static readonly TimeSpan RestAfterFailure = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, string> failing = new();

    /// <summary>The work that failed when it was last tried.</summary>
    public IEnumerable<string> Troubles =>
        failing.Select(work => Names.Printable($"{work.Key} is failing: {work.Value}"));

    protected ILogger Logger => logger;

    protected abstract Task PollAsync(CancellationToken cancellationToken);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var succeeded = await TryAsync(GetType().Name, () => PollAsync(stoppingToken), stoppingToken);
            await Task.Delay(succeeded ? interval : interval + RestAfterFailure, stoppingToken);
        }
    }

    protected void ForgetTroubles() => failing.Clear();

    /// <summary>Keeps one item's failure from holding up the others.</summary>
    protected async Task<bool> TryAsync(string subject, Func<Task> work, CancellationToken cancellationToken)
    {
        try
        {
            await work();
            failing.TryRemove(subject, out _);
            return true;
        }
        catch (Exception e) when (!cancellationToken.IsCancellationRequested)
        {
            failing[subject] = e.Message;
            LogFailure(logger, Names.Printable(subject), e);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Error, "{Subject} failed, and will be tried again.")]
    private static partial void LogFailure(ILogger logger, string subject, Exception exception);
}
