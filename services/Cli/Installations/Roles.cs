using Mpi.Composites.Host;
using Mpi.Hosting;
using Mpi.Ingestion.Host;
using Mpi.Portal;
using Mpi.Publication.Host;
using Mpi.Replay;
using Mpi.Returns.Host;
using Mpi.Risk.Host;
using Mpi.Validation.Host;
using Npgsql;

namespace Mpi.Cli;

/// <summary>The list of all services, with the means to migrate their schemas and run them in one process.</summary>
internal static class Roles
{
    public static ImmutableArray<ServiceDefinition> All { get; } =
    [
        new IngestionService(),
        new ValidationService(),
        new ReturnsService(),
        new CompositesService(),
        new RiskService(),
        new PublicationService(),
        new PortalService(),
    ];

    public static async Task MigrateAsync(Settings settings, CancellationToken cancellationToken)
    {
        try
        {
            await Migration.RunAsync(All, settings, cancellationToken);
        }
        catch (NpgsqlException e)
        {
            throw new RefusedException($"The schemas could not be brought up to date: {e.GetBaseException().Message}");
        }
    }

    /// <summary>
    /// Runs the services concurrently until cancelled. If one stops or fails, the others are stopped too.
    /// </summary>
    public static async Task RunAsync(
        IEnumerable<ServiceDefinition> services,
        Func<Role, Settings> settings,
        CancellationToken cancellationToken
    )
    {
        using var cancelAll = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Task[] running =
        [
            .. services.Select(service =>
                Task.Run(() => ServiceHost.RunAsync(service, settings(service.Role), cancelAll.Token))
            ),
        ];
        await Task.WhenAny(running);
        await cancelAll.CancelAsync();
        await Task.WhenAll(running);
    }
}
