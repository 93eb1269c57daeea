namespace Mpi.Portal;

/// <summary>The latest release, or the one with an id, among those that had been published by a time.</summary>
internal sealed record ReleaseChoice(ReleaseId? Id = null, DateTimeOffset? AsAt = null)
{
    public string Absence =>
        $"{(Id is null ? "Nothing" : $"No release {Id}")} {(AsAt is null ? "has been published" : $"had been published by {AsAt:u}")}. "
        + "See `mpi releases` and `mpi drafts`.";

    public Release? Among(List<Release> releases) =>
        releases.FindLast(release => (Id is null || release.Id == Id) && !(release.ApprovedAt > AsAt));
}
