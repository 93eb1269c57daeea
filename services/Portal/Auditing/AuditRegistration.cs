using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>Registers the services behind the audit pages.</summary>
internal static class AuditRegistration
{
    public static IServiceCollection AddAuditing(this IServiceCollection services, Settings settings) =>
        services
            .AddSingleton(new AuditLimits(settings.Seconds("MPI_AUDIT_SECONDS", 1800)))
            .AddSingleton<ArchiveReader>()
            .AddSingleton<BundleExporter>()
            .AddSingleton<Verifications>()
            .AddSingleton<VerificationRunner>()
            .AddHostedService(provider => provider.GetRequiredService<VerificationRunner>());
}
