using Marten;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Npgsql;

namespace Mpi.Portal;

/// <summary>The result of the latest full check. It is stored, so that a restart neither repeats nor delays a check.</summary>
/// <param name="DamagedContent">For each damaged blob's hash, what it is and how to repair it.</param>
internal sealed record IntegrityReport(
    string Id,
    DateTimeOffset At,
    ImmutableDictionary<string, string> DamagedContent,
    ImmutableList<string> ReadModelFaults
)
{
    public const string OnlyId = "latest";

    public ImmutableList<string> Describe() =>
        [.. DamagedContent.Values.Order(StringComparer.Ordinal), .. ReadModelFaults];
}

/// <summary>
/// Checks stored content and the portal's read models in the background, so that damage shows in <c>mpi status</c>
/// before a recalculation needs the file or a reader sees a wrong figure.
/// </summary>
internal sealed class IntegrityMonitor(
    IDocumentStore store,
    IntegrityChecks checks,
    PostgresBlobStore blobs,
    Settings settings,
    NpgsqlDataSource database,
    ILogger<IntegrityMonitor> logger
) : LeaderElectedWorker("mpi IntegrityMonitor", TimeSpan.FromSeconds(2), database, logger)
{
    private readonly TimeSpan fullCheckInterval = settings.Seconds("MPI_CHECK_SECONDS", 6 * 3600);

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var previous = await session.LoadAsync<IntegrityReport>(IntegrityReport.OnlyId, cancellationToken);
        var now = DateTimeOffset.UtcNow;

        var report =
            previous is null || now - previous.At >= fullCheckInterval
                ? new IntegrityReport(
                    IntegrityReport.OnlyId,
                    now,
                    await checks.FindDamagedContentAsync(cancellationToken),
                    await checks.FindReadModelFaultsAsync(cancellationToken)
                )
                : await WithoutRepairedAsync(previous, cancellationToken);
        if (!ReferenceEquals(report, previous))
        {
            session.Store(report);
            await session.SaveChangesAsync(cancellationToken);
        }

        Warnings = report.Describe();
    }

    protected override async Task StandByAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        Warnings = (await session.LoadAsync<IntegrityReport>(IntegrityReport.OnlyId, cancellationToken))?.Describe()
            ?? [];
    }

    /// <summary>Checks only the known problems again, so that a repair clears its warning promptly.</summary>
    private async Task<IntegrityReport> WithoutRepairedAsync(
        IntegrityReport report,
        CancellationToken cancellationToken
    )
    {
        var repaired = report.DamagedContent.Keys.Where(blobs.IsIntact).ToList();
        var faults = report.ReadModelFaults.IsEmpty ? [] : await checks.FindReadModelFaultsAsync(cancellationToken);
        return repaired.Count == 0 && faults.SequenceEqual(report.ReadModelFaults)
            ? report
            : report with
            {
                DamagedContent = report.DamagedContent.RemoveRange(repaired),
                ReadModelFaults = faults,
            };
    }
}
