using Mpi.Hosting;

namespace Mpi.Ingestion.Host;

/// <summary>How long the ingestion service waits before it treats an SFTP upload as finished.</summary>
/// <param name="Quiet">How long a file must stay unchanged before it is collected.</param>
/// <param name="Patience">How long to wait for a file that is known to be incomplete, before it is refused.</param>
internal sealed record DropTiming(TimeSpan Quiet, TimeSpan Patience)
{
    public static DropTiming From(Settings settings) =>
        new(settings.Seconds("MPI_QUIET_SECONDS", 5), settings.Seconds("MPI_PATIENCE_SECONDS", 600));
}
