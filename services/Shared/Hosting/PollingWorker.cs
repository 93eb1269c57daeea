using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Mpi.Hosting;

/// <summary>
/// A background service that polls for work at an interval. A failed round is logged and tried again.
/// </summary>
internal abstract partial class PollingWorker(TimeSpan interval, ILogger logger) : BackgroundService
{
    private static readonly TimeSpan ExtraDelayAfterFailure = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, string> errorsBySubject = new();

    /// <summary>For status reports: each item of work whose latest attempt failed, and the <see cref="Warnings"/>.</summary>
    public IEnumerable<string> Failures =>
        errorsBySubject.Select(work => $"{work.Key} is failing: {work.Value}").Concat(Warnings).Select(Names.Printable);

    /// <summary>For status reports: something that an operator should know, and that is not a failure.</summary>
    public string? Notice { get; protected set; }

    /// <summary>Problems that the latest round found, and that need an operator.</summary>
    protected ImmutableList<string> Warnings { get; set; } = [];

    protected ILogger Logger => logger;

    protected abstract Task PollAsync(CancellationToken cancellationToken);

    /// <summary>Waits between two rounds. A worker that can be told of new work overrides this to return early.</summary>
    protected virtual Task WaitAsync(TimeSpan delay, CancellationToken cancellationToken) =>
        Task.Delay(delay, cancellationToken);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var succeeded = await TryAsync(GetType().Name, () => PollAsync(stoppingToken), stoppingToken);
            await WaitAsync(succeeded ? interval : interval + ExtraDelayAfterFailure, stoppingToken);
        }
    }

    protected void ClearFailures() => errorsBySubject.Clear();

    /// <summary>
    /// Runs one item of work. A failure is recorded and logged instead of thrown, so it does not block other items.
    /// </summary>
    protected async Task<bool> TryAsync(string subject, Func<Task> work, CancellationToken cancellationToken)
    {
        try
        {
            await work();
            errorsBySubject.TryRemove(subject, out _);
            return true;
        }
        catch (Exception e) when (!cancellationToken.IsCancellationRequested)
        {
            errorsBySubject[subject] = e.Message;
            LogFailure(logger, Names.Printable(subject), e);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Error, "{Subject} failed, and will be tried again.")]
    private static partial void LogFailure(ILogger logger, string subject, Exception exception);
}
