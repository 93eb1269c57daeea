using Marten;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Mpi.Replay;

namespace Mpi.Portal;

/// <summary>The work of one verification.</summary>
/// <param name="progress">Reports the current step, and throws if the verification has been cancelled.</param>
internal delegate Task<Verification> VerificationWork(Action<string> progress, CancellationToken cancellationToken);

/// <summary>
/// Runs verifications in the background, so that no request waits for one. A replica runs one at a time, because each
/// uses every core.
/// </summary>
internal sealed partial class VerificationRunner(
    IDocumentStore store,
    AuditLimits limits,
    TimeProvider clock,
    IHostApplicationLifetime lifetime,
    ILogger<VerificationRunner> logger
) : IHostedService
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    private int activeRuns;
    private Task latestRun = Task.CompletedTask;

    /// <summary>Stores the run and starts its work. The work is not called if the run is refused.</summary>
    public async Task<Result<VerificationRun>> BeginAsync(VerificationRun run, VerificationWork work)
    {
        if (Interlocked.CompareExchange(ref activeRuns, 1, 0) != 0)
            return Refusal.Unavailable("Another verification is running. Try again when it has finished.");

        try
        {
            await SaveAsync(run);
        }
        catch
        {
            Volatile.Write(ref activeRuns, 0);
            throw;
        }

        latestRun = RunAsync(run, work);
        return run;
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task StopAsync(CancellationToken cancellationToken) =>
        await latestRun.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    [LoggerMessage(LogLevel.Warning, "Verification {Id} could not be completed or stored")]
    private static partial void LogFailure(ILogger logger, string id, Exception exception);

    private async Task RunAsync(VerificationRun run, VerificationWork work)
    {
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
        cancellation.CancelAfter(limits.Time);
        var currentStep = run.Progress;
        var finishing = Task.Run(() => FinishAsync(run, work, ReportProgress, cancellation.Token));
        while (await Task.WhenAny(finishing, Task.Delay(ProgressInterval)) != finishing)
            await TrySaveAsync(run with { Progress = Names.Printable(currentStep) });

        // The next run is allowed first, so that whoever sees this result can start another at once.
        Volatile.Write(ref activeRuns, 0);
        await TrySaveAsync(await finishing);

        void ReportProgress(string step)
        {
            cancellation.Token.ThrowIfCancellationRequested();
            currentStep = step;
        }
    }

    /// <returns>The run with its outcome, or with the reason why it has none.</returns>
    private async Task<VerificationRun> FinishAsync(
        VerificationRun run,
        VerificationWork work,
        Action<string> progress,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return run with { Outcome = VerificationOutcome.Of(await work(progress, cancellationToken)) };
        }
        catch (Exception) when (cancellationToken.IsCancellationRequested)
        {
            var cause = lifetime.ApplicationStopping.IsCancellationRequested
                ? "The portal was stopped. Start it again."
                : $"It took longer than the portal's limit of {limits.Time.TotalSeconds:N0} seconds.";
            return run with { StoppedBecause = cause };
        }
        catch (Exception exception)
        {
            LogFailure(logger, run.Id, exception);
            var cause = Problems.FromException(exception)?.Detail ?? exception.Message;
            return run with { StoppedBecause = Names.Printable(cause) };
        }
    }

    private async Task SaveAsync(VerificationRun run)
    {
        await using var session = store.LightweightSession();
        session.Store(run with { UpdatedAt = clock.GetUtcNow() });
        await session.SaveChangesAsync();
    }

    /// <remarks>A run that cannot be stored is shown as interrupted. See <see cref="VerificationRun.AsSeenAt"/>.</remarks>
    private async Task TrySaveAsync(VerificationRun run)
    {
        try
        {
            await SaveAsync(run);
        }
        catch (Exception exception)
        {
            LogFailure(logger, run.Id, exception);
        }
    }
}
