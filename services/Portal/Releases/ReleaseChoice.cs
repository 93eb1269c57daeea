namespace Mpi.Portal;

/// <summary>
/// Selects a release: the one with <paramref name="Id"/>, or else the latest. If <paramref name="AsAt"/> is given, only
/// releases published by that time are considered.
/// </summary>
internal sealed record ReleaseChoice(ReleaseId? Id = null, DateTimeOffset? AsAt = null)
{
    /// <summary>The message to show when no release matches.</summary>
    public string NotFoundMessage
    {
        get
        {
            var subject = Id is null ? "Nothing" : $"No release {Id}";
            var published = AsAt is null ? "has been published" : $"had been published by {AsAt:u}";
            return $"{subject} {published}. See `mpi releases` and `mpi drafts`.";
        }
    }

    public Release? FindIn(List<Release> releases) =>
        releases.FindLast(release => (Id is null || release.Id == Id) && (AsAt is null || release.ApprovedAt <= AsAt));
}
