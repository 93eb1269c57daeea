namespace Mpi.Portal;

/// <summary>The limits on the work that an audit may ask of one replica of the portal.</summary>
/// <param name="Time">The longest that one download or one verification may take.</param>
internal sealed record AuditLimits(TimeSpan Time)
{
    public const long MaxUploadBytes = 2_000_000_000;

    /// <summary>The largest file within an uploaded bundle. Each is held in memory while it is validated.</summary>
    public const long MaxFileBytes = 500_000_000;

    public const int MaxConcurrentDownloads = 2;
}
